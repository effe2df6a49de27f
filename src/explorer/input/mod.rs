//! What keys and the mouse can ask for, and what they point at.

pub mod finder;
pub mod keys;
pub mod layout;
pub mod state;

pub use self::finder::{Choice, Offer, offers};
pub use self::keys::{Action, Purpose, SECTIONS, Section, action_of, key_of};
pub use self::layout::{Layout, Placement, Scroll, Slot, Target};
pub use self::state::{Cursor, Drag, Mode, Topic, UiState};
