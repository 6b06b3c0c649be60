//! The window's size as hosts see it. They ask for it, and set it, before there is a window.

use super::platform::Scale;
use super::view::{DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};
use crate::shared::Shared;
use egui::Vec2;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use std::sync::Arc;

/// Its clones all hold the one size. A `NativeSize` is in pixels, or on macOS in points.
#[derive(Clone)]
pub struct Size {
    shared: Arc<Shared>,
    pub scale: Scale,
}

impl Size {
    pub fn new(shared: Arc<Shared>) -> Self {
        let scale = Scale::default();
        Self { shared, scale }
    }

    pub fn limits() -> ResizeHint {
        ResizeHint::RESIZABLE
            .with_min_max_logical_size(Some(logical(MIN_SIZE)), Some(logical(MAX_SIZE)))
    }

    /// What the project remembers.
    pub fn points(&self) -> LogicalSize<f32> {
        let size = self.shared.editor_state().window_size;
        logical(
            size.map_or(DEFAULT_SIZE, Vec2::from)
                .clamp(MIN_SIZE, MAX_SIZE),
        )
    }

    pub fn native(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.points().into(), self.scale.get_or_guess())
    }

    /// Of the sizes that the window can have.
    pub fn nearest_to(&self, wish: NativeSize<u32>) -> NativeSize<u32> {
        Self::limits().adjust_size(wish, self.native(), self.scale.get_or_guess())
    }

    /// For the next window. An open one reports its own size.
    pub fn set(&self, wish: NativeSize<u32>) {
        let size = self.nearest_to(wish).cast::<f32>();
        let points = size.to_logical(self.scale.get_or_guess());
        self.shared.editor_state().window_size = Some(points.into());
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}
