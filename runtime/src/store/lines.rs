//! Turns offsets into lines and columns, so that the reader need not count them.

use super::Workers;

const BLOCK: usize = 2048;
const BYTES_PER_JOB: usize = 2048 * BLOCK;

/// The position at the start of each block of the text.
#[derive(Clone)]
pub(crate) struct Lines(Vec<(u64, u64)>);

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        Self::counted_by(text, &Workers { threads: 1, ..Workers::default() })
    }

    pub fn counted_by(text: &[u8], workers: &Workers) -> Self {
        // Each block is measured from nothing, so that none waits for those before it.
        let measure = |start: usize| advance((0, 0), text, start, text.len().min(start + BLOCK));
        let measures = workers.map(text.len().div_ceil(BYTES_PER_JOB), |job| {
            let start = job * BYTES_PER_JOB;
            let end = text.len().min(start + BYTES_PER_JOB);
            (start..end).step_by(BLOCK).map(measure).collect::<Vec<_>>()
        });

        let mut starts = vec![(1, 1)];
        for (lines, columns) in measures.into_iter().flatten() {
            let (line, column) = starts[starts.len() - 1];
            starts.push((line + lines, if lines == 0 { column + columns } else { columns }));
        }
        Self(starts)
    }

    pub fn position(&self, text: &[u8], offset: usize) -> (u64, u64) {
        let offset = offset.min(text.len());
        advance(self.0[offset / BLOCK], text, offset - offset % BLOCK, offset)
    }
}

fn advance((line, column): (u64, u64), text: &[u8], start: usize, end: usize) -> (u64, u64) {
    let block = &text[start..end];
    let characters = |bytes: &[u8]| {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64
    };
    let Some(last) = memchr::memrchr2(b'\r', b'\n', block) else {
        return (line, column + characters(block));
    };
    // A line ends at each CR, and at each LF that follows no CR. This form is vectorised.
    let ends_line =
        |before: u8, byte: u8| u8::from((byte == b'\r') | (byte == b'\n') & (before != b'\r'));
    let ends_in = |(befores, bytes): (&[u8], &[u8])| {
        let ends = befores.iter().zip(bytes).map(|(&before, &byte)| ends_line(before, byte));
        u64::from(ends.sum::<u8>())
    };
    let first = ends_line(start.checked_sub(1).map_or(0, |before| text[before]), block[0]);
    let rest: u64 = block.chunks(128).zip(block[1..].chunks(128)).map(ends_in).sum();
    (line + u64::from(first) + rest, 1 + characters(&block[last + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_across_blocks() {
        for end in ["\n", "\r", "\r\n"] {
            let line = format!("é{end}");
            let text = format!("x{end}{}", line.repeat(5_000));
            let lines = Lines::new(text.as_bytes());
            for (index, (offset, _)) in text.match_indices('é').enumerate() {
                assert_eq!(lines.position(text.as_bytes(), offset + 2), (index as u64 + 2, 2));
            }
        }
    }

    #[test]
    fn a_column_counts_on_across_the_blocks_of_several_threads() {
        let text = format!("x\n{}", "y".repeat(2 * BYTES_PER_JOB + 5));
        let lines =
            Lines::counted_by(text.as_bytes(), &Workers { threads: 2, ..Workers::default() });
        assert_eq!(lines.position(text.as_bytes(), text.len()), (2, text.len() as u64 - 1));
    }
}
