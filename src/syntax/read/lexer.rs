//! Text to tokens.
//!
//! logos recognises what all dialects share. Of a number, a quoted text or a block comment it sees
//! only the first character, since how those go on depends on the dialect and its flags.

use logos::Logos;

use super::error::{Fault, Place};
use super::number;
use super::quoted::{self, Scanned};
use super::token::{Name, Token};
use crate::dialect::Reader;
use crate::syntax::settings::{BackQuotes, TextAs};
use crate::syntax::{Atom, Settings, chars};

/// How many bytes may stand between two paired characters.
const PAIR_LENGTH: usize = 20_000;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\x0b\x0c]+")]
enum Lexeme {
    #[regex("[a-z][a-zA-Z0-9_]*")]
    Word,
    #[regex("[A-Z_][a-zA-Z0-9_]*")]
    Variable,
    /// A run of symbol characters that does not start with `/*`.
    #[regex(r"[#$&*+\-.:<=>?@\\^~][#$&*+\-./:<=>?@\\^~]*")]
    #[regex(r"/([#$&+\-./:<=>?@\\^~][#$&*+\-./:<=>?@\\^~]*)?")]
    Symbols,
    #[regex("[!;]")]
    Solo,
    #[regex("[0-9]")]
    Digit,
    #[token("'")]
    SingleQuote,
    #[token("\"")]
    DoubleQuote,
    #[token("`")]
    BackQuote,
    #[token("%")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("(")]
    OpenRound,
    #[token(")")]
    CloseRound,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    /// Any other character: a control character, or one beyond ASCII.
    #[regex(r"[^\t-\r -~]")]
    Other,
}

/// The tokens of one clause, up to and including its full stop.
pub struct Lexer<'a> {
    lexemes: logos::Lexer<'a, Lexeme>,
    settings: &'a Settings,
    comments: &'a mut Vec<Place>,
    is_in_quotation: bool,
    is_finished: bool,
    suspect: Option<Place>,
    /// What closes each bracket beyond ASCII that is open.
    closers: Vec<char>,
    /// The further tokens that the last lexeme stands for, the next one last.
    queued: Vec<Token>,
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(token) = self.queued.pop() {
            return Some(Ok(token));
        }
        while !self.is_finished {
            let lexeme = self.lexemes.next()?.unwrap_or(Lexeme::Other);
            if let Some(token) = self.token(lexeme).transpose() {
                return Some(token);
            }
        }
        None
    }
}

impl<'a> Lexer<'a> {
    /// Starts at `offset`. The comments passed are added to `comments`.
    pub fn new(
        text: &'a str,
        offset: usize,
        settings: &'a Settings,
        comments: &'a mut Vec<Place>,
    ) -> Lexer<'a> {
        let mut lexemes = Lexeme::lexer(text);
        lexemes.bump(offset);
        Lexer {
            lexemes,
            settings,
            comments,
            is_in_quotation: false,
            is_finished: false,
            suspect: None,
            closers: Vec::new(),
            queued: Vec::new(),
        }
    }

    /// Where the last token ended.
    pub fn offset(&self) -> usize {
        self.lexemes.span().end
    }

    /// The first quoted token that looks as if its closing quote was forgotten: it runs on past
    /// what seems to be a full stop at the end of its first line.
    pub fn suspect(&self) -> Option<Place> {
        self.suspect
    }

    /// The token that starts with `lexeme`, or `None` for a comment or layout.
    fn token(&mut self, lexeme: Lexeme) -> Result<Option<Token>, Fault> {
        Ok(Some(match lexeme {
            Lexeme::Word => self.word(),
            Lexeme::Variable => self.variable(),
            Lexeme::Symbols => self.symbols(),
            Lexeme::Solo if self.rest().starts_with('{') => Token::Name(self.unquoted()),
            Lexeme::Solo => self.name(self.unquoted()),
            Lexeme::Digit => self.number()?,
            Lexeme::SingleQuote => self.quoted_name()?,
            Lexeme::DoubleQuote => self.text(self.settings.double_quotes, true)?,
            Lexeme::BackQuote => self.back_quote()?,
            Lexeme::Comma => Token::Comma(self.place()),
            Lexeme::Bar if self.is_in_quotation && self.eat(b'|') => self.quotation_text()?,
            Lexeme::Bar if self.is_bar_alone() => Token::Name(self.unquoted()),
            Lexeme::Bar => Token::Bar(self.place()),
            Lexeme::OpenRound => Token::OpenRound(self.place()),
            Lexeme::CloseRound => Token::CloseRound(self.place()),
            Lexeme::OpenSquare => Token::OpenSquare(self.place()),
            Lexeme::CloseSquare => Token::CloseSquare(self.place()),
            Lexeme::OpenCurly => self.open_curly(),
            Lexeme::CloseCurly => Token::CloseCurly(self.place()),
            Lexeme::LineComment => {
                self.line_comment();
                return Ok(None);
            }
            Lexeme::BlockComment => return self.block_comment().map(|()| None),
            Lexeme::Other => return self.other(),
        }))
    }

    fn other(&mut self) -> Result<Option<Token>, Fault> {
        match self.lexemes.slice().chars().next().unwrap_or_default() {
            c if chars::is_layout(c) => Ok(None),
            c if chars::starts_variable(c) => Ok(Some(self.variable())),
            c if chars::starts_word(c) => Ok(Some(self.word())),
            c if chars::is_symbol(c) => Ok(Some(self.symbols())),
            c if chars::is_paired(c) => self.paired(c).map(Some),
            // Before version 10, `²` was a name by itself.
            c if chars::is_raised_or_lowered(c) && self.settings.dialect.is_lenient() => {
                Ok(Some(self.name(self.unquoted())))
            }
            c => {
                let message = format!("the character U+{:04X} must be quoted", u32::from(c));
                Err(Fault::new(self.place(), message))
            }
        }
    }

    /// Since SWI-Prolog 10, `⟨a,b⟩` is `'⟨⟩'((a,b))` and `«a»` is `'«»'("a")`. Before, each of those
    /// characters was a name, as it still is here if it is an operator or is not closed.
    fn paired(&mut self, open: char) -> Result<Token, Fault> {
        if self.closers.pop_if(|close| *close == open).is_some() {
            self.queued.push(Token::CloseRound(self.place()));
            return Ok(Token::CloseRound(self.place()));
        }
        let end =
            (0..=PAIR_LENGTH.min(self.rest().len())).rfind(|at| self.rest().is_char_boundary(*at));
        let clause = &self.rest()[..end.unwrap_or(0)];
        let close = chars::closing_bracket(open).or(chars::closing_quote(open)).filter(|close| {
            self.settings.dialect.is_lenient()
                && clause.contains(*close)
                && !self.settings.operators.roles(self.unquoted().atom).any()
        });
        let Some((close, (inside, _))) = close.and_then(|it| Some((it, clause.split_once(it)?)))
        else {
            return Ok(self.name(self.unquoted()));
        };
        let name = Name {
            atom: Atom::new(&format!("{open}{close}")),
            is_quoted: true,
            place: self.place(),
        };
        if chars::closing_quote(open).is_some() {
            let quoted = format!("\"{}\"", inside.replace('"', "\"\""));
            self.lexemes.bump(inside.len() + close.len_utf8());
            let text = quoted::scan(&quoted, 0, self.settings.dialect, true).value;
            let text =
                text.map_err(|_| Fault::new(self.place(), "this text has a malformed escape"))?;
            let text = Token::Text(Atom::new(&text), self.settings.double_quotes, self.place());
            self.queued.extend([Token::CloseRound(self.place()), text]);
        } else if inside.trim().is_empty() {
            self.lexemes.bump(inside.len() + close.len_utf8());
            return Ok(self.name(Name { place: self.place(), ..name }));
        } else {
            self.closers.push(close);
            self.queued.push(Token::OpenRound(self.place()));
        }
        Ok(Token::Functor(name))
    }

    /// Some systems read `(|)` as an atom.
    fn is_bar_alone(&self) -> bool {
        self.settings.dialect.profile().reader == Reader::Standard
            && self.rest().starts_with(')')
            && self.lexemes.source()[..self.lexemes.span().start].ends_with('(')
    }

    fn word(&mut self) -> Token {
        self.finish_word();
        self.name(self.unquoted())
    }

    fn variable(&mut self) -> Token {
        self.finish_word();
        let (written, place) = (self.lexemes.slice(), self.place());
        if (self.settings.var_prefix && !written.starts_with('_'))
            || (self.settings.variable_functors && self.rest().starts_with('('))
        {
            return self.name(self.unquoted());
        }
        let name = (written != "_").then(|| Atom::new(written));
        if self.eat_dict_brace() {
            Token::VariableTag(name, place)
        } else {
            Token::Variable(name, place)
        }
    }

    /// logos stops at the first character beyond ASCII.
    fn finish_word(&mut self) {
        let is_ascii = self.lexemes.slice().starts_with(|c: char| c.is_ascii());
        if !is_ascii || self.rest().starts_with(|c: char| !c.is_ascii()) {
            self.lexemes.bump(chars::run(self.rest(), chars::continues_word));
        }
    }

    fn symbols(&mut self) -> Token {
        let has_back_quote = self.settings.back_quotes == BackQuotes::SymbolChar;
        let more = chars::run(self.rest(), |c| chars::is_symbol(c) || (has_back_quote && c == '`'));
        self.lexemes.bump(more);
        let ends_clause = |next: char| next == '%' || chars::is_layout(next);
        if self.lexemes.slice() == "." && self.rest().chars().next().is_none_or(ends_clause) {
            self.is_finished = true;
            return Token::FullStop(self.place());
        }
        self.name(self.unquoted())
    }

    fn quoted_name(&mut self) -> Result<Token, Fault> {
        let atom = self.quoted(true)?;
        Ok(self.name(Name { atom, is_quoted: true, place: self.place() }))
    }

    /// The token for a name, given what follows it.
    fn name(&mut self, name: Name) -> Token {
        if self.eat(b'(') {
            Token::Functor(name)
        } else if self.eat_dict_brace() {
            Token::NameTag(name)
        } else if name.atom.as_str() == "-" && self.is_sign(name) {
            Token::Sign(name)
        } else {
            Token::Name(name)
        }
    }

    /// SWI-Prolog wants a bare `-` that touches the digits; the standard takes even `'-' 1`.
    fn is_sign(&self, minus: Name) -> bool {
        let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if self.settings.dialect.is_lenient() {
            return !minus.is_quoted && starts_number(self.rest());
        }
        let mut rest = self.rest();
        loop {
            rest = rest.trim_start_matches(chars::is_layout);
            let comment_end = match rest.as_bytes() {
                [b'%', ..] => rest.find('\n'),
                [b'/', b'*', ..] => comment_length(&rest[2..], false).map(|length| length + 2),
                _ => None,
            };
            match comment_end {
                Some(end) => rest = &rest[end..],
                None => return starts_number(rest),
            }
        }
    }

    fn number(&mut self) -> Result<Token, Fault> {
        let scanned = number::scan(self.lexemes.source(), self.lexemes.span().start, self.settings);
        Ok(Token::Number(self.take(scanned)?, self.place()))
    }

    fn back_quote(&mut self) -> Result<Token, Fault> {
        match self.settings.back_quotes {
            BackQuotes::Text(meaning) => self.text(meaning, true),
            BackQuotes::RawAtom => self.text(TextAs::Atom, false),
            BackQuotes::SymbolChar => Ok(self.symbols()),
            BackQuotes::Forbidden => {
                Err(Fault::new(self.place(), "ISO Prolog gives back quotes no meaning"))
            }
        }
    }

    fn text(&mut self, meaning: TextAs, escapes: bool) -> Result<Token, Fault> {
        Ok(Token::Text(self.quoted(escapes)?, meaning, self.place()))
    }

    fn quoted(&mut self, escapes: bool) -> Result<Atom, Fault> {
        let (text, start) = (self.lexemes.source(), self.lexemes.span().start);
        let escapes = escapes && self.settings.character_escapes;
        let content = self.take(quoted::scan(text, start, self.settings.dialect, escapes));
        let is_cut_short = content.as_ref().is_err_and(|fault| fault.start() == start);
        let written = self.lexemes.slice();
        let first_line = written.split_once('\n').map(|(line, _)| line);
        if first_line
            .or(is_cut_short.then_some(written))
            .is_some_and(|line| line.trim_end().ends_with('.'))
        {
            self.suspect = self.suspect.or(Some(self.place()));
        }
        Ok(Atom::new(&content?))
    }

    fn open_curly(&mut self) -> Token {
        if self.settings.dialect.is_lenient() && self.eat(b'|') {
            self.is_in_quotation = true;
            return Token::OpenQuotation(self.place());
        }
        Token::OpenCurly(self.place())
    }

    fn quotation_text(&mut self) -> Result<Token, Fault> {
        self.is_in_quotation = false;
        let Some((text, _)) = self.rest().split_once("|}") else {
            return Err(self.give_up("this quasi-quotation is not closed by `|}`"));
        };
        self.lexemes.bump(text.len() + 2);
        Ok(Token::QuotationText(Atom::new(text), self.place()))
    }

    fn line_comment(&mut self) {
        let line = self.rest().split_once('\n').map_or(self.rest(), |(line, _)| line);
        self.lexemes.bump(line.strip_suffix('\r').unwrap_or(line).len());
        self.comments.push(self.place());
    }

    fn block_comment(&mut self) -> Result<(), Fault> {
        let nests = self.settings.dialect.is_lenient();
        let Some(length) = comment_length(self.rest(), nests) else {
            return Err(self.give_up(if self.rest().contains("*/") {
                "this comment is not closed: each `/*` inside it needs a `*/` of its own"
            } else {
                "this comment is not closed by `*/`"
            }));
        };
        self.lexemes.bump(length);
        self.comments.push(self.place());
        Ok(())
    }

    /// Blames the current lexeme for swallowing the rest of the text.
    fn give_up(&mut self, message: &str) -> Fault {
        let fault = Fault::new(self.place(), message);
        self.lexemes.bump(self.rest().len());
        fault
    }

    fn take<T>(&mut self, scanned: Scanned<T>) -> Result<T, Fault> {
        self.lexemes.bump(scanned.end - self.offset());
        scanned.value
    }

    fn eat_dict_brace(&mut self) -> bool {
        self.settings.dialect.is_lenient() && !self.rest().starts_with("{|") && self.eat(b'{')
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.rest().as_bytes().first() == Some(&byte);
        if is_next {
            self.lexemes.bump(1);
        }
        is_next
    }

    fn unquoted(&self) -> Name {
        Name { atom: Atom::new(self.lexemes.slice()), is_quoted: false, place: self.place() }
    }

    fn place(&self) -> Place {
        Place::new(self.lexemes.span().start, self.offset())
    }

    fn rest(&self) -> &'a str {
        self.lexemes.remainder()
    }
}

/// The length of a block comment after its `/*`. In SWI-Prolog such comments nest.
fn comment_length(body: &str, nests: bool) -> Option<usize> {
    let mut depth = 1_usize;
    for (slash, _) in body.match_indices('/') {
        if body[..slash].ends_with('*') {
            depth -= 1;
            if depth == 0 {
                return Some(slash + 1);
            }
        }
        depth += usize::from(nests && body[slash + 1..].starts_with('*'));
    }
    None
}
