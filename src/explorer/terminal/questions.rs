//! What the terminal is asked, and the wait for its last bytes, which the shell would take for typing.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Would it take a picture of one pixel, in kitty's protocol? Some terminals make this their title, so that is put
/// aside meanwhile.
const OF_KITTY: &str = "\x1b[22;0t\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\x1b[23;0t";
const OF_ALL: &str = concat!(
    // Its name, and the colours of its text and background.
    "\x1b[>q\x1b]10;?\x1b\\\x1b]11;?\x1b\\",
    // The pixels of a cell.
    "\x1b[16t",
    // Please use 256 colours for sixels, where xterm starts with 16. How large may they be?
    "\x1b[?1;3;256S\x1b[?2;4;0S",
);
const RESET_OF_SIXEL_COLOURS: &str = "\x1b[?1;2;0S";
/// Every terminal answers this, and after all that was asked before.
const FEATURES: &str = "\x1b[c";

/// A terminal that has not answered in this time never will.
const SLOWEST_ANSWER: Duration = Duration::from_secs(2);
/// Such a one has no more to send after a silence of this length.
const SILENCE: Duration = Duration::from_millis(100);

struct Dialogue {
    /// How often [`FEATURES`] has been asked, and answered.
    asked: usize,
    answered: usize,
    first_question: Option<Instant>,
    last_input: Option<Instant>,
    has_hung_up: bool,
}

fn dialogue() -> MutexGuard<'static, Dialogue> {
    static DIALOGUE: Mutex<Dialogue> =
        Mutex::new(Dialogue { asked: 0, answered: 0, first_question: None, last_input: None, has_hung_up: false });
    DIALOGUE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn send(questions: &str) -> io::Result<()> {
    dialogue().asked += 1;
    dialogue().first_question.get_or_insert_with(Instant::now);
    write!(io::stdout(), "{questions}{FEATURES}")?;
    io::stdout().flush()
}

/// Nothing waits for the answers: they come with the keys.
pub fn ask(is_multiplexed: bool) -> io::Result<()> {
    send(&[if is_multiplexed { "" } else { OF_KITTY }, OF_ALL].concat())
}

/// Notes a packet of input, with so many answers to [`FEATURES`].
pub fn hear(answers: usize) {
    let mut dialogue = dialogue();
    dialogue.answered += answers;
    dialogue.last_input = Some(Instant::now());
}

pub fn hang_up() {
    dialogue().has_hung_up = true;
}

/// Undoes what the questions have set, and returns when all that the terminal had to send has been read.
pub fn take_leave() {
    let was_asked = dialogue().asked > 0;
    if was_asked && send(RESET_OF_SIXEL_COLOURS).is_err() {
        return;
    }
    let start = Instant::now();
    while start.elapsed() < SLOWEST_ANSWER && !dialogue().is_over(start) {
        std::thread::sleep(Duration::from_millis(2));
    }
}

impl Dialogue {
    fn is_over(&self, leaving_since: Instant) -> bool {
        let is_mute = self.answered == 0 && self.first_question.is_none_or(|asked| asked.elapsed() > SLOWEST_ANSWER);
        let is_silent = self.last_input.unwrap_or(leaving_since).max(leaving_since).elapsed() > SILENCE;
        self.has_hung_up || if is_mute { is_silent } else { self.answered >= self.asked }
    }
}
