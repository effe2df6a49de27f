//! Splits the bytes from a terminal into keys and answers to questions.
//!
//! crossterm would hand the letters of an answer on as keys, and a library that waits for the answers
//! would delay the first frame and swallow what is typed meanwhile.

use std::time::Duration;

use crossterm::event::Event as Input;
use itertools::Itertools;

use super::event::Event;
use crate::explorer::display::{Answer, Pixels, Protocol};

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
/// It ends a string unfinished, so that the user can always get out.
const CONTROL_C: u8 = 0x03;
const END_OF_PASTE: &[u8] = b"\x1b[201~";
/// What has not ended after this many bytes is thrown away: an answer, and a paste.
const LONGEST_ANSWER: usize = 4096;
const LONGEST_PASTE: usize = 1 << 24;

/// How long a byte that may be a key waits for the rest of a sequence: as a rule, and in a stream of reports.
const FOR_A_KEY: Duration = Duration::from_millis(120);
const IN_A_STREAM: Duration = Duration::from_secs(1);
/// How long the rest is still known as such after its Esc has been handed on.
const FOR_A_LATE_REST: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Decoder {
    /// The start of a sequence whose end has not come yet.
    pending: Vec<u8>,
    /// Whether its Esc has waited so long that it was taken for the key.
    is_escape_sent: bool,
    /// Whether it came in one packet with a report of the terminal's.
    follows_a_report: bool,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        self.pending.extend(bytes);
        let mut events = Vec::new();
        let mut rest = &self.pending[..];
        while let Some(sequence) = length_of_first(rest).and_then(|length| rest.split_off(..length)) {
            let event = answer(sequence).map(Event::Answer).or_else(|| input(sequence).map(Event::Terminal));
            let is_late = std::mem::take(&mut self.is_escape_sent);
            if is_late && (sequence == [ESCAPE] || (event.is_none() && could_be_typed(sequence))) {
                events.extend(keys(&sequence[1..]));
            } else {
                events.extend(event);
            }
        }
        self.follows_a_report = matches!(events.last(), Some(Event::Answer(_) | Event::Terminal(Input::Mouse(_))));
        self.pending = rest.to_vec();
        events
    }

    /// How long to wait for more before [`Decoder::stop_waiting`]. What can only be a sequence waits for ever.
    pub fn patience(&self) -> Option<Duration> {
        match (&self.pending[..], self.is_escape_sent) {
            ([ESCAPE], false) => Some(if self.follows_a_report { IN_A_STREAM } else { FOR_A_KEY }),
            ([ESCAPE], true) => Some(FOR_A_LATE_REST),
            (pending, true) if could_be_typed(pending) => Some(FOR_A_KEY),
            _ => None,
        }
    }

    pub fn stop_waiting(&mut self) -> Vec<Event> {
        if std::mem::take(&mut self.is_escape_sent) {
            return keys(&std::mem::take(&mut self.pending)[1..]);
        }
        self.is_escape_sent = true;
        keys(&self.pending)
    }
}

/// Whether an Esc and the bytes behind it are as likely a few keys as the start of a report.
fn could_be_typed(bytes: &[u8]) -> bool {
    bytes.len() <= 3 && !matches!(bytes.last(), Some(b'<' | b'?' | b'>' | b'G'))
}

fn keys(bytes: &[u8]) -> Vec<Event> {
    bytes.chunks(1).filter_map(input).map(Event::Terminal).collect()
}

/// `None` if it is not complete.
fn length_of_first(bytes: &[u8]) -> Option<usize> {
    let or_give_up = |length: Option<usize>, most: usize| length.or((bytes.len() > most).then_some(bytes.len()));
    let exactly = |length: usize| (bytes.len() >= length).then_some(length);
    match bytes {
        [] | [ESCAPE] | [ESCAPE, b']' | b'_' | b'P' | b'O'] => None,
        [ESCAPE, b'[', b'2', b'0', b'0', b'~', ..] => {
            let end = bytes.windows(END_OF_PASTE.len()).position(|window| window == END_OF_PASTE);
            or_give_up(end.map(|end| end + END_OF_PASTE.len()), LONGEST_PASTE)
        }
        // The oldest mouse protocol, and the function keys of the Linux console.
        [ESCAPE, b'[', b'M', ..] => exactly(6),
        [ESCAPE, b'[', b'[', ..] => exactly(4),
        [ESCAPE, b'[', parameters @ ..] => {
            let end = parameters.iter().position(|byte| !(0x20..0x40).contains(byte));
            // A control key in the middle of a sequence stays a key.
            or_give_up(end.map(|end| end + 2 + usize::from(parameters[end] >= 0x40)), LONGEST_ANSWER)
        }
        [ESCAPE, b']', rest @ ..] => match rest.iter().position(|byte| !byte.is_ascii_digit()) {
            Some(digits @ 1..) if rest[digits] == b';' => or_give_up(length_of_string(bytes), LONGEST_ANSWER),
            Some(_) => Some(1),
            None => or_give_up(None, LONGEST_ANSWER),
        },
        [ESCAPE, b'_', b'G', ..] | [ESCAPE, b'P', b'>' | b'!', ..] => {
            or_give_up(length_of_string(bytes), LONGEST_ANSWER)
        }
        [ESCAPE, b'O', _, ..] => Some(3),
        // An Esc before any other key is a key of its own.
        [..0x80, ..] => Some(1),
        [first, rest @ ..] => {
            let length = (first.leading_ones() as usize).clamp(1, 4);
            let is_broken = rest.iter().take(length - 1).any(|byte| byte.leading_ones() != 1);
            if is_broken { Some(1) } else { exactly(length) }
        }
    }
}

/// A string ends with a bell or with Esc and a backslash. Another sequence cuts it short.
fn length_of_string(bytes: &[u8]) -> Option<usize> {
    let end = 1 + bytes[1..].iter().position(|byte| [ESCAPE, BELL, CONTROL_C].contains(byte))?;
    match bytes[end..] {
        [ESCAPE] => None,
        [ESCAPE, b'\\', ..] => Some(end + 2),
        [BELL, ..] => Some(end + 1),
        _ => Some(end),
    }
}

fn input(sequence: &[u8]) -> Option<Input> {
    // The library would take the start of a string for a key with Alt.
    if matches!(sequence, [ESCAPE, b']' | b'_' | b'P', ..]) {
        return None;
    }
    terminput_crossterm::to_crossterm(terminput::Event::parse_from(sequence).ok()??).ok()
}

fn answer(sequence: &[u8]) -> Option<Answer> {
    let text = std::str::from_utf8(sequence).ok()?.strip_prefix('\x1b')?.trim_end_matches(['\x1b', '\\', '\x07']);
    let numbers = |start: &str, end: char| -> Option<Vec<u16>> {
        let parameters = text.strip_prefix(start)?.strip_suffix(end)?.split(';');
        Some(parameters.map(|number| number.parse::<u32>().unwrap_or(0).min(u16::MAX.into()) as u16).collect())
    };
    if text == "_Gi=31;OK" {
        Some(Answer::Speaks(Protocol::Kitty))
    } else if let Some(name) = text.strip_prefix("P>|") {
        Some(Answer::Name { is_like_iterm2: ["iTerm2", "WezTerm", "mintty"].iter().any(|own| name.starts_with(own)) })
    } else if let Some(features) = numbers("[?", 'c') {
        Some(Answer::Features { has_sixels: features[1..].contains(&4) })
    } else if let Some(&[height, width]) = numbers("[6;", 't').as_deref() {
        Some(Answer::Cell(Pixels { width, height }))
    } else if let Some(&[width, height]) = numbers("[?2;0;", 'S').as_deref() {
        Some(Answer::LargestSixel(Pixels { width, height }))
    } else if let Some(ink) = text.strip_prefix("]10;rgb:") {
        colour(ink).map(Answer::Ink)
    } else {
        colour(text.strip_prefix("]11;rgb:")?).map(Answer::Paper)
    }
}

/// Such as `ffff/8000/00`.
fn colour(text: &str) -> Option<[u8; 3]> {
    let part = |digits: &str| u8::from_str_radix(digits.repeat(2).get(..2)?, 16).ok();
    text.split('/').map(part).collect::<Option<Vec<_>>>()?.into_iter().collect_array()
}

#[cfg(test)]
mod tests {
    use crossterm::event::{KeyCode, MouseEventKind};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn described(event: &Event) -> String {
        match event {
            Event::Terminal(Input::Key(key)) => key.code.to_string(),
            Event::Terminal(Input::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved => {
                format!("at {}", mouse.column)
            }
            Event::Terminal(Input::Paste(text)) => format!("{text:?}"),
            Event::Answer(answer) => format!("{answer:?}"),
            _ => "other".into(),
        }
    }

    const STREAM: &str = "M\x1b_Gi=31;OK\x1b\\μ\x1b]11;rgb:ffff/80/0\x07\x1b[A\x1b[6;20;10tq\x1b[?62;4c\x1b[?1;0;256S\
        \x1b[<35;8;2M\x1b[200~4\t6\x1b[201~\x1bP>|WezTerm 2024\x1b\\\x1b]4;1;rgb:b/b/b\x1b\\\x1bOB\x1b[?2;0;1000;900S";
    const EVENTS: [&str; 13] = [
        "M",
        "Speaks(Kitty)",
        "μ",
        "Paper([255, 128, 0])",
        "Up",
        "Cell(Pixels { width: 10, height: 20 })",
        "q",
        "Features { has_sixels: true }",
        "at 7",
        r#""4\t6""#,
        "Name { is_like_iterm2: true }",
        "Down",
        "LargestSixel(Pixels { width: 1000, height: 900 })",
    ];

    /// With a `pause` after each packet.
    fn decoded<'a>(packets: impl IntoIterator<Item = &'a [u8]>, pause: Duration) -> Vec<String> {
        let (mut decoder, mut events) = (Decoder::default(), Vec::new());
        for packet in packets {
            events.extend(decoder.feed(packet));
            while decoder.patience().is_some_and(|patience| patience < pause) {
                events.extend(decoder.stop_waiting());
            }
        }
        events.iter().map(described).collect()
    }

    #[test]
    fn keys_between_answers_arrive_wherever_packets_end() {
        let (bytes, pause) = (STREAM.as_bytes(), Duration::from_millis(50));
        for [first, second] in (0..bytes.len()).array_combinations() {
            assert_eq!(decoded([&bytes[..first], &bytes[first..second], &bytes[second..]], pause), EVENTS);
        }
        assert_eq!(decoded(bytes.chunks(1), pause), EVENTS);
    }

    #[test]
    fn after_a_long_pause_in_a_sequence_at_most_its_esc_is_a_key() {
        for cut in 0..STREAM.len() {
            let mut events = decoded(<[&[u8]; 2]>::from(STREAM.as_bytes().split_at(cut)), Duration::from_secs(2));
            events.retain(|event| event != "Esc");
            assert_eq!(events, EVENTS, "{cut}");
        }
    }

    #[test]
    fn esc_is_a_key_alone_and_before_another() {
        let typed = |packets: &[&str]| decoded(packets.iter().map(|own| own.as_bytes()), Duration::from_millis(400));
        assert_eq!(typed(&["\x1b", "\x1b"]), ["Esc", "Esc"]);
        assert_eq!(typed(&["\x1bq"]), ["Esc", "q"]);
        for key in ["q", "[", "]", "O", "P", "_"] {
            assert_eq!(typed(&["\x1b", key, "A"]), ["Esc", key, "A"]);
        }
        assert_eq!(typed(&["\x1b", "[q"]), ["Esc", "[", "q"]);
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn after_any_noise_keys_come_through_again(noise in r"[\x1b\[\]_<?;:0-9GMOcimtu~\x07\\é]{0,40}", cut in 0..3_usize) {
            let mut decoder = Decoder::default();
            decoder.feed(&noise.as_bytes()[..noise.len().saturating_sub(cut)]);
            decoder.feed(b"\x07    x");
            let last = decoder.feed(b"q").pop();
            prop_assert!(matches!(last, Some(Event::Terminal(Input::Key(key))) if key.code == KeyCode::Char('q')));
        }
    }
}
