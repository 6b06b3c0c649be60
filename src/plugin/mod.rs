//! The plugin as hosts see it: its identity, its layouts and the host's callbacks.

mod state;

use crate::dsp::{Engine, Group, Id, Imprint, Layout, SAMPLE_RATES_HZ};
use crate::editor::Window;
use crate::shared::{ImprintReader, Probe, Shared};
use nice_plug::prelude::*;
use std::sync::Arc;

pub struct Ripieno {
    shared: Arc<Shared>,
    imprint: ImprintReader,
    probe: Probe,
    /// Present between activation and deactivation.
    engine: Option<Engine>,
    reported_latency_frames: u32,
}

impl Default for Ripieno {
    fn default() -> Self {
        let (shared, imprint, probe) = Shared::new();
        Self {
            shared,
            imprint,
            probe,
            engine: None,
            reported_latency_frames: 0,
        }
    }
}

const fn ports(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames {
            layout: Some(name),
            ..PortNames::const_default()
        },
        ..AudioIOLayout::const_default()
    }
}

fn layout_of(ports: &AudioIOLayout) -> Layout {
    let is_stereo = |channels: Option<NonZeroU32>| channels == NonZeroU32::new(2);
    if is_stereo(ports.main_input_channels) {
        Layout::Stereo
    } else if is_stereo(ports.main_output_channels) {
        Layout::MonoToStereo
    } else {
        Layout::Mono
    }
}

impl Plugin for Ripieno {
    const NAME: &'static str = "Ripieno";
    const VENDOR: &'static str = "Ripieno";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        ports("Stereo", 2, 2),
        ports("Mono to Stereo", 1, 2),
        ports("Mono", 1, 1),
    ];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.shared.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::tame(state);
    }

    fn activate(
        &mut self,
        ports: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        if !SAMPLE_RATES_HZ.contains(&config.sample_rate) {
            nice_error!(
                "Ripieno runs from {} to {} Hz, not at {} Hz",
                SAMPLE_RATES_HZ.start(),
                SAMPLE_RATES_HZ.end(),
                config.sample_rate
            );
            return false;
        }
        // The first use allocates, and must not fall to the audio thread.
        Imprint::built_in();
        let settings = self.shared.parameters.settings();
        let layout = layout_of(ports);
        self.shared.set_layout(layout);
        self.probe.set_sample_rate(config.sample_rate);
        let engine = Engine::new(config.sample_rate, layout, &settings);
        self.reported_latency_frames = engine.latency_frames();
        context.set_latency_samples(self.reported_latency_frames);
        self.engine = Some(engine);
        true
    }

    fn deactivate(&mut self) {
        self.engine = None;
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(engine) = &mut self.engine else {
            return ProcessStatus::Normal;
        };
        if let Some(settings) = self.shared.parameters.changed_settings() {
            engine.set(&settings);
            if engine.latency_frames() != self.reported_latency_frames {
                self.reported_latency_frames = engine.latency_frames();
                context.set_latency_samples(self.reported_latency_frames);
            }
        }
        let (left, right): (&mut [f32], &mut [f32]) = match buffer.as_slice() {
            [left, right, ..] => (left, right),
            [left] => (left, &mut []),
            [] => return ProcessStatus::Normal,
        };
        self.probe
            .process(engine, left, right, self.imprint.latest());
        ProcessStatus::Tail(engine.tail_frames())
    }
}

/// What a hardware controller's eight knobs show first. A page for each group follows.
const MAIN_PAGE: [Id; 8] = [
    Id::Voices,
    Id::Detune,
    Id::Rate,
    Id::Spread,
    Id::Flux,
    Id::Beating,
    Id::Blend,
    Id::Mix,
];

impl ClapPlugin for Ripieno {
    const CLAP_ID: &'static str = "ripieno.ensemble";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Chorus,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let groups = Group::ALL.map(|group| {
            let ids = Id::all().filter(|id| {
                let parameter = id.parameter();
                parameter.group == group && parameter.automatable
            });
            (group.name(), ids.collect())
        });
        context.add_section(Self::NAME, |section| {
            for (name, ids) in [("Main", MAIN_PAGE.to_vec())].into_iter().chain(groups) {
                section.add_page(name, |page| {
                    for id in ids {
                        self.shared.parameters.add_to_page(id, page);
                    }
                });
            }
        });
    }
}

impl Vst3Plugin for Ripieno {
    const VST3_CLASS_ID: [u8; 16] = *b"RipienoEnsemble1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];
}
