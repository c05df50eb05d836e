//! The stated limits that hold for every language. Each is far above any real program.

/// The size of a source file, in bytes.
pub const FILE_BYTES: usize = 64 << 20;

/// How deep brackets, patterns, types and blocks may nest.
pub const NESTING: usize = 2_000;

/// How many operators or arguments one expression may chain. Each adds a level to its tree.
pub const CHAIN: usize = 100_000;

/// The number of distinct nodes in one type.
pub const TYPE_NODES: usize = 100_000;

/// The number of type nodes that checking one recursive group may create.
pub const STORE_NODES: usize = 16_000_000;
