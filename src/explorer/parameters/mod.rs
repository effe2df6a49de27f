//! The parameters: how each is shown, stepped and typed, and how a change reaches the study.

pub mod editor;
mod examples;
pub mod parameter;
pub mod stepping;
pub mod suggestions;

pub use self::editor::{Editor, Gesture, Snapshot};
pub use self::examples::lacks_content;
pub use self::parameter::{Edit, Group, Parameter, has_figure, is_a_plane, position, shows_a_plane, view_of};
pub use self::stepping::{Nudge, Viewpoint, rounded_range};
pub use self::suggestions::{Own, saturation, whole_range};
