//! XSD's regular expressions, as those of the `regex` family, which take linear time.

use foldhash::HashMap;
use regex_automata::meta::Regex;
use std::fmt::Write;
use std::sync::Arc;

const MAX_LENGTH: usize = 100_000;
const MAX_DEPTH: usize = 50;
const MAX_SIZE: usize = 32 << 20;
const MAX_SIZE_OF_ALL: usize = 512 << 20;

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

const NAME_START: &str = r":A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\x{2D}.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}";

/// XSD has these blocks by their older names.
const RENAMED_BLOCKS: [(&str, &str); 3] = [
    ("Greek", "GreekandCoptic"),
    ("CombiningMarksforSymbols", "CombiningDiacriticalMarksforSymbols"),
    ("PrivateUse", "PrivateUseArea"),
];

pub struct Pattern {
    pub text: String,
    /// An error says why it is outside XSD's dialect, or past a limit.
    pub regex: Result<Regex, String>,
}

impl Pattern {
    /// In XSD `^` and `$` are ordinary characters, which an author seldom means.
    pub fn seems_anchored(&self) -> bool {
        let alternatives = self.text.split('|').map(|part| part.trim_matches(['(', ')']));
        alternatives.into_iter().any(|part| part.starts_with('^') || part.ends_with('$'))
    }
}

/// Those of one file, each compiled once.
#[derive(Default)]
pub struct Patterns {
    known: HashMap<String, Arc<Pattern>>,
    size: usize,
}

impl Patterns {
    pub fn get(&mut self, text: &str) -> Arc<Pattern> {
        let compile = || {
            let regex = match self.size < MAX_SIZE_OF_ALL {
                true => compile(text, &mut self.size),
                false => {
                    Err("the patterns before it take more than the limit of 512 MiB".to_owned())
                }
            };
            Arc::new(Pattern { text: text.to_owned(), regex })
        };
        self.known.entry(text.to_owned()).or_insert_with(compile).clone()
    }
}

fn compile(text: &str, size: &mut usize) -> Result<Regex, String> {
    if text.len() > MAX_LENGTH {
        return Err(format!("it is longer than the limit of {MAX_LENGTH} bytes"));
    }
    let mut translator = Translator { rest: text, out: r"\A(?:".to_owned() };
    translator.alternatives(0)?;
    if !translator.rest.is_empty() {
        return Err("a `)` closes nothing".to_owned());
    }
    let config = Regex::config().nfa_size_limit(Some(MAX_SIZE));
    let regex = Regex::builder().configure(config).build(&(translator.out + r")\z"));
    *size += regex.as_ref().map_or(MAX_SIZE, Regex::memory_usage);
    regex.map_err(|_| "it takes more than the limit of 32 MiB".to_owned())
}

struct Translator<'p> {
    rest: &'p str,
    out: String,
}

/// What an escape stands for.
enum Escaped {
    One(char),
    Class(String),
}

impl Translator<'_> {
    fn next(&mut self) -> Option<char> {
        let first = self.rest.chars().next()?;
        self.rest = &self.rest[first.len_utf8()..];
        Some(first)
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn literal(&mut self, character: char) {
        _ = write!(self.out, r"\x{{{:X}}}", u32::from(character));
    }

    fn alternatives(&mut self, depth: usize) -> Result<(), String> {
        while !self.rest.starts_with(')')
            && let Some(first) = self.next()
        {
            match first {
                _ if depth > MAX_DEPTH => {
                    return Err(format!("it nests past the limit of {MAX_DEPTH} levels"));
                }
                '|' => {
                    self.out.push('|');
                    continue;
                }
                '(' if self.rest.starts_with('?') => {
                    return Err("XSD has no `(?`; write a plain `(`".to_owned());
                }
                '(' => {
                    self.out += "(?:";
                    self.alternatives(depth + 1)?;
                    self.eat(")").then(|| self.out.push(')')).ok_or("a `(` is not closed")?;
                }
                '[' => self.class(depth + 1)?,
                '.' => self.out += r"[^\n\r]",
                '\\' => match self.escape()? {
                    Escaped::One(character) => self.literal(character),
                    Escaped::Class(class) => self.out += &class,
                },
                '?' | '*' | '+' | '{' => {
                    return Err(format!("a `{first}` follows nothing that it could repeat"));
                }
                ']' | '}' => return Err(format!("a `{first}` closes nothing; write `\\{first}`")),
                _ => self.literal(first),
            }
            self.quantifier()?;
        }
        Ok(())
    }

    fn quantifier(&mut self) -> Result<(), String> {
        if self.rest.starts_with(['?', '*', '+']) {
            let mark = self.next();
            self.out.extend(mark);
        } else if self.eat("{") {
            let (inside, rest) = self.rest.split_once('}').ok_or("a `{` is not closed")?;
            let count =
                |digits: &str| digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+'));
            let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
            if count(least).is_none() || !most.is_empty() && count(most) < count(least) {
                return Err(format!(
                    "`{{{inside:.20}}}` is no count, such as `{{2}}`, `{{2,}}` or `{{2,6}}`"
                ));
            }
            _ = write!(self.out, "{{{inside}}}");
            self.rest = rest;
        }
        Ok(())
    }

    /// What follows a `[`.
    fn class(&mut self, depth: usize) -> Result<(), String> {
        let opening = if self.eat("^") { "[[^" } else { "[[" };
        self.out += opening;
        let mut is_empty = true;
        while is_empty || !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            is_empty = false;
            match self.member()? {
                Escaped::Class(class) => self.out += &class,
                Escaped::One(low)
                    if !self.rest.starts_with("-]")
                        && !self.rest.starts_with("-[")
                        && !self.rest.starts_with("--[")
                        && self.eat("-") =>
                {
                    let Escaped::One(high) = self.member()? else {
                        return Err("a range ends in a class".to_owned());
                    };
                    (low <= high)
                        .then_some(())
                        .ok_or(format!("the range `{low}-{high}` runs backwards"))?;
                    self.literal(low);
                    self.out.push('-');
                    self.literal(high);
                }
                Escaped::One(character) => self.literal(character),
            }
        }
        self.out.push(']');
        if depth <= MAX_DEPTH && self.eat("-[") {
            self.out += "--";
            self.class(depth + 1)?;
        }
        self.eat("]")
            .then(|| self.out.push(']'))
            .ok_or_else(|| "a `[` is not closed after what it subtracts".to_owned())
    }

    fn member(&mut self) -> Result<Escaped, String> {
        match self.next().ok_or("a `[` is not closed")? {
            '\\' => self.escape(),
            bracket @ ('[' | ']') => {
                Err(format!("a `{bracket}` in a class is written `\\{bracket}`"))
            }
            character => Ok(Escaped::One(character)),
        }
    }

    /// What follows a `\`.
    fn escape(&mut self) -> Result<Escaped, String> {
        let letter = self.next().ok_or("it ends in a `\\`")?;
        let members = match letter.to_ascii_lowercase() {
            _ if let Some(place) = "nrt".find(letter) => {
                return Ok(Escaped::One(['\n', '\r', '\t'][place]));
            }
            _ if r"\|.?*+(){}-[]^".contains(letter) => return Ok(Escaped::One(letter)),
            's' => r"\x{20}\t\n\r".to_owned(),
            'd' => r"\p{Nd}".to_owned(),
            'w' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
            'i' => NAME_START.to_owned(),
            'c' => [NAME_START, NAME_REST].concat(),
            'p' => self.property()?,
            _ => return Err(format!("XSD has no `\\{letter}`")),
        };
        Ok(Escaped::Class(format!("[{}{members}]", if letter.is_uppercase() { "^" } else { "" })))
    }

    fn property(&mut self) -> Result<String, String> {
        let braced = self.rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        let (name, rest) = braced.ok_or("a `\\p` is followed by a name in braces")?;
        self.rest = rest;
        match name.strip_prefix("Is") {
            None if CATEGORIES.split(' ').any(|known| known == name) => {
                Some(format!(r"\p{{{name}}}"))
            }
            None => None,
            Some(block) => block_named(block),
        }
        .ok_or_else(|| format!("`{name:.64}` is no category or block of Unicode"))
    }
}

fn block_named(name: &str) -> Option<String> {
    let name = RENAMED_BLOCKS.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new);
    let mut start = 0;
    while start <= u32::from(char::MAX) {
        let block = char::from_u32(start).and_then(unicode_blocks::find_unicode_block);
        match block {
            Some(block) if block.name().replace(' ', "") == name => {
                return Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()));
            }
            _ => start = block.map_or(start + 16, |other| other.end() + 1),
        }
    }
    None
}
