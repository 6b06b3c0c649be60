//! Where the section stands on the stage.

/// Moves a seat by Position. All three run from -1, far left, to 1. The section narrows as it nears
/// the edge, so that nobody falls off the stage.
pub fn place(seat: f32, position: f32) -> f32 {
    position + seat * (1.0 - position.abs())
}
