//! Makes a block safe for nice-plug, which follows every channel's pointer. The format lets a host
//! leave them null on an inactive bus.

use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use vst3::Steinberg::Vst::{
    AudioBusBuffers, AudioBusBuffers__type0, BusDirection, BusDirections_, IAudioProcessorTrait,
    ProcessData,
};
use vst3::Steinberg::tresult;

/// A bus's left and right. One that is missing is null.
type Channels = [*mut f32; 2];

/// The channels in and out as of the last activation, and none before the first.
#[derive(Default)]
pub struct Buses([AtomicUsize; 2]);

impl Buses {
    pub fn follow(&self, processor: &impl IAudioProcessorTrait) {
        let ways = [BusDirections_::kInput, BusDirections_::kOutput];
        for (count, way) in self.0.iter().zip(ways) {
            let mut speakers = 0;
            // SAFETY: it writes to the variable.
            unsafe { processor.getBusArrangement(way as BusDirection, 0, &mut speakers) };
            count.store(speakers.count_ones() as usize, Relaxed);
        }
    }

    /// Has `process` work on the block, with silence for a missing input. If an output is missing,
    /// the others are silent, and `process` gets the parameters' changes alone.
    ///
    /// # Safety
    /// `data` is as the host gave it, and each of its pointers is null or valid.
    pub unsafe fn mend(
        &self,
        mut data: ProcessData,
        process: impl FnOnce(&mut ProcessData) -> tresult,
    ) -> tresult {
        let [input_count, output_count] = self.0.each_ref().map(|count| count.load(Relaxed));
        let frames = data.numSamples.max(0);
        let mut inputs = unsafe { channels(data.inputs, data.numInputs) };
        let mut outputs = unsafe { channels(data.outputs, data.numOutputs) };
        let is_whole = output_count > 0 && outputs.iter().take(output_count).all(is_there);
        for (side, (input, output)) in inputs.iter_mut().zip(&outputs).enumerate() {
            let needs_silence = !is_whole || (side < input_count && input.is_null());
            if needs_silence && is_there(output) {
                // SAFETY: a channel holds the block's frames.
                unsafe { output.write_bytes(0, frames as usize) };
                *input = *output;
            }
        }
        if data.numOutputs > 0
            && let Some(bus) = unsafe { data.outputs.as_mut() }
        {
            // The section sounds on after the input has stopped.
            bus.silenceFlags = 0;
        }

        let mut input_bus = bus(&mut inputs, input_count);
        let mut output_bus = bus(&mut outputs, output_count);
        (data.inputs, data.outputs) = (&mut input_bus, &mut output_bus);
        (data.numInputs, data.numOutputs) = (is_whole.into(), is_whole.into());
        data.numSamples = frames;
        process(&mut data)
    }
}

fn is_there(channel: &*mut f32) -> bool {
    !channel.is_null()
}

/// Of the first of `count` buses.
unsafe fn channels(buses: *mut AudioBusBuffers, count: i32) -> Channels {
    let mut channels = [ptr::null_mut(); 2];
    if count > 0
        && let Some(bus) = unsafe { buses.as_ref() }
        && let list = unsafe { bus.__field0.channelBuffers32 }
        && !list.is_null()
    {
        for (channel, index) in channels.iter_mut().zip(0..bus.numChannels) {
            *channel = unsafe { list.add(index as usize).read() };
        }
    }
    channels
}

fn bus(channels: &mut Channels, count: usize) -> AudioBusBuffers {
    AudioBusBuffers {
        numChannels: count.min(channels.len()) as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 {
            channelBuffers32: channels.as_mut_ptr(),
        },
    }
}
