//! The numbers of a panel's chips, lines and keys. Each has a type of its own, so that none passes for another.

use std::fmt;

use typed_index_collections::TiVec;

macro_rules! id {
    ($(#[$about:meta])* $name:ident) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl From<usize> for $name {
            #[inline(always)]
            fn from(index: usize) -> $name {
                $name(index)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(id: $name) -> usize {
                id.0
            }
        }
    };
}

id! {
    /// A chip, by its place in the panel's `chips`.
    ChipId
}
id! {
    /// A line that the host can reach.
    LineId
}
id! {
    /// A key, in the order of the panel's file.
    KeyId
}
id! {
    /// An LED that no driver chip lights. Those that are wired alike are one.
    LedId
}
id! {
    KnobId
}
id! {
    SliderId
}
id! {
    BuzzerId
}

/// Lists with one item for each chip, line, key and so on, which only that id can index.
pub type ByChip<T> = TiVec<ChipId, T>;
pub type ByLine<T> = TiVec<LineId, T>;
pub type ByKey<T> = TiVec<KeyId, T>;
pub type ByLed<T> = TiVec<LedId, T>;
pub type ByKnob<T> = TiVec<KnobId, T>;
pub type BySlider<T> = TiVec<SliderId, T>;
pub type ByBuzzer<T> = TiVec<BuzzerId, T>;

impl ChipId {
    pub const FIRST: ChipId = ChipId(0);

    /// Its bit in a set of chips. A panel has at most 64.
    #[cfg(feature = "app")]
    pub fn bit(self) -> u64 {
        1 << self.0
    }
}

impl LineId {
    /// Its bit in a set of lines. A panel has at most 64.
    #[cfg(feature = "app")]
    pub fn bit(self) -> u64 {
        1 << self.0
    }
}
