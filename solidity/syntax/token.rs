//! Tokens, keywords and operators.

use super::spelled::spelled;
use crate::syntax::text::Span;

/// The position of a token in its piece.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId(u32);

impl TokenId {
    pub const FIRST: TokenId = TokenId(0);

    pub(crate) fn new(index: usize) -> Self {
        TokenId(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Self {
        TokenId(self.0 + 1)
    }

    pub fn previous(self) -> Option<Self> {
        self.0.checked_sub(1).map(TokenId)
    }
}

/// From `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TokenRange {
    pub start: TokenId,
    pub end: TokenId,
}

impl TokenRange {
    pub fn new(start: TokenId, end: TokenId) -> Self {
        TokenRange { start, end }
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = TokenId> + ExactSizeIterator + Clone {
        (self.start.0..self.end.0).map(TokenId)
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn last(self) -> Option<TokenId> {
        self.iter().next_back()
    }

    pub fn contains(self, token: TokenId) -> bool {
        self.start <= token && token < self.end
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// The width of the white space that starts its line.
    pub indent: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword(Keyword),
    /// The name of a built-in type.
    Elementary,
    Number,
    /// `ether`, `days` and so on, after a number.
    Unit,
    /// With its quotes, and its `hex` or `unicode`. An unclosed one ends with its line.
    String,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Semicolon,
    Comma,
    Dot,
    Colon,
    Question,
    /// `->`
    Arrow,
    /// `=>`
    DoubleArrow,
    /// `:=`
    YulAssign,
    /// `=`, or `+=` and its like.
    Assign(Option<BinaryOp>),
    /// `-` is one of these wherever it stands.
    Binary(BinaryOp),
    Unary(UnaryOp),
    /// A character that means nothing in Solidity.
    Illegal,
    /// Past the last token.
    End,
}

impl Kind {
    pub fn is_word(self) -> bool {
        matches!(self, Kind::Name | Kind::Keyword(_) | Kind::Elementary | Kind::Unit)
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Kind::Binary(_) | Kind::Unary(_))
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen => Some(Kind::CloseParen),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            _ => None,
        }
    }

    pub fn opens(self) -> bool {
        self.closer().is_some()
    }

    pub fn closes(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace)
    }

    pub fn keyword(self) -> Option<Keyword> {
        match self {
            Kind::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Whether it is a keyword that passes `test`.
    pub fn is(self, test: impl FnOnce(Keyword) -> bool) -> bool {
        self.keyword().is_some_and(test)
    }
}

impl From<Keyword> for Kind {
    fn from(keyword: Keyword) -> Self {
        Kind::Keyword(keyword)
    }
}

spelled! {
    Keyword {
        Abstract = "abstract",
        Anonymous = "anonymous",
        As = "as",
        Assembly = "assembly",
        Break = "break",
        Calldata = "calldata",
        Catch = "catch",
        Constant = "constant",
        Constructor = "constructor",
        Continue = "continue",
        Contract = "contract",
        Delete = "delete",
        Do = "do",
        Else = "else",
        Emit = "emit",
        Enum = "enum",
        Event = "event",
        External = "external",
        False = "false",
        For = "for",
        Function = "function",
        If = "if",
        Immutable = "immutable",
        Import = "import",
        Indexed = "indexed",
        Interface = "interface",
        Internal = "internal",
        Is = "is",
        Library = "library",
        Mapping = "mapping",
        Memory = "memory",
        Modifier = "modifier",
        New = "new",
        Override = "override",
        Payable = "payable",
        Pragma = "pragma",
        Private = "private",
        Public = "public",
        Pure = "pure",
        Return = "return",
        Returns = "returns",
        Storage = "storage",
        Struct = "struct",
        True = "true",
        Try = "try",
        Type = "type",
        Unchecked = "unchecked",
        Using = "using",
        View = "view",
        Virtual = "virtual",
        While = "while",
        // From here on they are keywords in one place only, and names elsewhere.
        At = "at",
        Case = "case",
        Default = "default",
        Error = "error",
        Fallback = "fallback",
        From = "from",
        Global = "global",
        Layout = "layout",
        Leave = "leave",
        Let = "let",
        Receive = "receive",
        Revert = "revert",
        Switch = "switch",
        Throw = "throw",
        Transient = "transient",
    }
}

impl Keyword {
    pub fn is_contextual(self) -> bool {
        self >= Keyword::At
    }

    /// Whether an older Solidity let it be a name.
    pub fn was_name(self) -> bool {
        matches!(self, Self::Virtual | Self::Override | Self::Immutable | Self::Unchecked)
            || matches!(self, Self::Calldata | Self::Emit | Self::Constructor)
    }

    pub fn is_yul(self) -> bool {
        matches!(self, Self::Let | Self::If | Self::For | Self::Switch | Self::Case | Self::Default | Self::Function)
            || matches!(self, Self::Leave | Self::Break | Self::Continue | Self::True | Self::False)
    }

    pub fn is_location(self) -> bool {
        matches!(self, Self::Memory | Self::Storage | Self::Calldata)
    }

    pub fn is_visibility(self) -> bool {
        matches!(self, Self::Public | Self::Private | Self::Internal | Self::External)
    }

    pub fn is_state_mutability(self) -> bool {
        matches!(self, Self::Pure | Self::View | Self::Payable)
    }

    /// Whether it may stand between a variable's type and its name.
    pub fn is_attribute(self) -> bool {
        self.is_location()
            || matches!(self, Self::Public | Self::Private | Self::Internal | Self::Constant | Self::Immutable)
            || matches!(self, Self::Override | Self::Payable | Self::Indexed | Self::Transient)
    }

    /// Whether it can only start a statement, and never stands in an expression.
    pub fn starts_statement(self) -> bool {
        matches!(self, Self::If | Self::Else | Self::For | Self::While | Self::Do | Self::Return | Self::Emit)
            || matches!(self, Self::Break | Self::Continue | Self::Try | Self::Assembly)
    }
}

spelled! {
    BinaryOp {
        Or = "||",
        And = "&&",
        Equal = "==",
        NotEqual = "!=",
        Less = "<",
        Greater = ">",
        LessOrEqual = "<=",
        GreaterOrEqual = ">=",
        BitOr = "|",
        BitXor = "^",
        BitAnd = "&",
        ShiftLeft = "<<",
        ShiftRight = ">>",
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        Remainder = "%",
        Power = "**",
    }
}

impl BinaryOp {
    /// How tightly it binds.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Equal | Self::NotEqual => 3,
            Self::Less | Self::Greater | Self::LessOrEqual | Self::GreaterOrEqual => 4,
            Self::BitOr => 5,
            Self::BitXor => 6,
            Self::BitAnd => 7,
            Self::ShiftLeft | Self::ShiftRight => 8,
            Self::Add | Self::Subtract => 9,
            Self::Multiply | Self::Divide | Self::Remainder => 10,
            Self::Power => 11,
        }
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::Or | Self::And)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn is_comparison(self) -> bool {
        self.is_equality() || matches!(self, Self::Less | Self::Greater | Self::LessOrEqual | Self::GreaterOrEqual)
    }

    /// The comparison that holds whenever this one does not.
    pub fn opposite(self) -> Option<Self> {
        match self {
            Self::Equal => Some(Self::NotEqual),
            Self::NotEqual => Some(Self::Equal),
            Self::Less => Some(Self::GreaterOrEqual),
            Self::GreaterOrEqual => Some(Self::Less),
            Self::Greater => Some(Self::LessOrEqual),
            Self::LessOrEqual => Some(Self::Greater),
            _ => None,
        }
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::BitOr | Self::BitXor | Self::BitAnd)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }
}

spelled! {
    UnaryOp {
        Not = "!",
        BitNot = "~",
        Negate = "-",
        /// Before 0.5.
        Plus = "+",
        Increment = "++",
        Decrement = "--",
        Delete = "delete",
    }
}

impl UnaryOp {
    pub fn writes(self) -> bool {
        matches!(self, Self::Increment | Self::Decrement | Self::Delete)
    }
}
