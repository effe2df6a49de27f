//! Splits the bytes from a terminal into keys and answers to questions.
//!
//! crossterm would hand the letters of an answer on as keys, and a library that waits for the answers
//! would delay the first frame and swallow what is typed meanwhile.

use itertools::Itertools;

use super::event::Event;
use crate::explorer::display::{Answer, Pixels, Protocol};

pub const QUESTIONS: &str = concat!(
    // Would it take a picture of one pixel, in kitty's protocol?
    "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\",
    // The colours of its text and background.
    "\x1b]10;?\x1b\\\x1b]11;?\x1b\\",
    // The pixels of a cell.
    "\x1b[16t",
    // Please use 256 colours for sixels, where xterm starts with 16. How large may they be?
    "\x1b[?1;3;256S\x1b[?2;4;0S",
    // Its features, of which 4 is sixels.
    "\x1b[c",
);

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
const END_OF_STRING: &[u8] = b"\x1b\\";
const END_OF_PASTE: &[u8] = b"\x1b[201~";
/// What has not ended after this many bytes is thrown away: an answer, and a paste.
const LONGEST_ANSWER: usize = 256;
const LONGEST_PASTE: usize = 1 << 24;

#[derive(Default)]
pub struct Decoder {
    /// The start of a sequence whose end has not come yet.
    pending: Vec<u8>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        self.pending.extend(bytes);
        let mut events = Vec::new();
        let mut rest = &self.pending[..];
        while let Some(sequence) = length_of_first(rest).and_then(|length| rest.split_off(..length)) {
            events.extend(answer(sequence).map(Event::Answer).or_else(|| input(sequence).map(Event::Terminal)));
        }
        self.pending = rest.to_vec();
        events
    }
}

/// `None` if it is not complete.
fn length_of_first(bytes: &[u8]) -> Option<usize> {
    let through = |end: &[u8]| bytes.windows(end.len()).position(|window| window == end).map(|start| start + end.len());
    let or_give_up = |length: Option<usize>, most: usize| length.or((bytes.len() > most).then_some(bytes.len()));
    let exactly = |length: usize| (bytes.len() >= length).then_some(length);
    match bytes {
        [] => None,
        [ESCAPE, b'[', b'2', b'0', b'0', b'~', ..] => or_give_up(through(END_OF_PASTE), LONGEST_PASTE),
        // The oldest mouse protocol, and the function keys of the Linux console.
        [ESCAPE, b'[', b'M', ..] => exactly(6),
        [ESCAPE, b'[', b'[', ..] => exactly(4),
        [ESCAPE, b'[', parameters @ ..] => {
            let end = parameters.iter().position(|byte| !(0x20..0x40).contains(byte));
            // A control key in the middle of a sequence stays a key.
            or_give_up(end.map(|end| end + 2 + usize::from(parameters[end] >= 0x40)), LONGEST_ANSWER)
        }
        [ESCAPE, b']', b'1', b'0' | b'1', b';', ..] | [ESCAPE, b'_', b'G', b'i', ..] => {
            or_give_up([through(END_OF_STRING), through(&[BELL])].into_iter().flatten().min(), LONGEST_ANSWER)
        }
        [ESCAPE, b']', b'1'] | [ESCAPE, b']', b'1', b'0' | b'1'] | [ESCAPE, b'_'] | [ESCAPE, b'_', b'G'] => None,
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

fn input(sequence: &[u8]) -> Option<crossterm::event::Event> {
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
    } else if let Some(features) = numbers("[?", 'c') {
        features[1..].contains(&4).then_some(Answer::Speaks(Protocol::Sixel))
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
    use crossterm::event::{Event as Input, KeyCode, MouseEventKind};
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

    #[test]
    fn keys_between_answers_arrive_wherever_a_packet_ends() {
        let bytes = "M\x1b_Gi=31;OK\x1b\\μ\x1b]11;rgb:ffff/80/0\x07\x1b[A\x1b[6;20;10tq\x1b[?62;4c\x1b[?1;0;256S\
                     \x1b[<35;8;2M\x1b[200~4\t6\x1b[201~\x1b[?2;0;1000;900S";
        let expected = [
            "M",
            "Speaks(Kitty)",
            "μ",
            "Paper([255, 128, 0])",
            "Up",
            "Cell(Pixels { width: 10, height: 20 })",
            "q",
            "Speaks(Sixel)",
            "at 7",
            r#""4\t6""#,
            "LargestSixel(Pixels { width: 1000, height: 900 })",
        ];
        // A packet that ends in Esc, or in Esc and a bracket, cannot be told from those keys.
        let is_ambiguous = |start: &[u8]| start.ends_with(b"\x1b") || start.ends_with(b"\x1b]");
        for (start, end) in
            (0..bytes.len()).map(|cut| bytes.as_bytes().split_at(cut)).filter(|(start, _)| !is_ambiguous(start))
        {
            let mut decoder = Decoder::default();
            let events = [start, end].into_iter().flat_map(|packet| decoder.feed(packet)).collect_vec();
            assert_eq!(events.iter().map(described).collect_vec(), expected, "{start:?}");
        }
    }

    #[test]
    fn esc_is_a_key_alone_and_before_another() {
        let keys = |bytes: &[u8]| Decoder::default().feed(bytes).iter().map(described).collect_vec();
        assert_eq!([keys(b"\x1b"), keys(b"\x1bq")], [vec!["Esc"], vec!["Esc", "q"]]);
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
