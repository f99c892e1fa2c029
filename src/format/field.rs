//! What is known of each field of a panel file, and the macros with which [`super::schema`] states it.

use std::ops::RangeInclusive;

use super::values::Text;

/// The control with which the designer sets a field.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// It is not among the properties.
    Hidden,
    Text,
    /// A text, or a list or a map of them as RON writes it.
    Table,
    /// Anything, as RON writes it.
    Ron,
    Number {
        range: RangeInclusive<f32>,
        unit: Unit,
    },
    Whole(RangeInclusive<f32>),
    Pair {
        least: f32,
    },
    Color,
    /// A list that can grow.
    Colors,
    Flag,
    /// Each as RON writes it. What is in its parentheses can then be changed.
    Choice(&'static [&'static str]),
    /// A number of commons that the chip can drive.
    Commons,
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Millimetres,
    Degrees,
    Volts,
    Hertz,
    /// Of full scale.
    Share,
}

/// A type that a field can have. It settles what the field's own [`About`] leaves open.
pub trait Value {
    const INPUT: Input;
    /// Ends the sentence "`field` takes …". A choice of bare names needs none.
    const TAKES: &'static str = "";
    const IS_OPTIONAL: bool = false;
    /// Whether a list, with a value for each position, can stand in its place.
    const MAY_BE_LISTED: bool = false;

    /// As RON writes it, for showing a default. An empty text leaves the control blank.
    fn written(&self) -> String {
        String::new()
    }

    fn visit_texts(&mut self, _visit: &mut dyn FnMut(&mut Text)) {}
}

impl<T: Value> Value for Option<T> {
    const INPUT: Input = T::INPUT;
    const TAKES: &'static str = T::TAKES;
    const IS_OPTIONAL: bool = true;
    const MAY_BE_LISTED: bool = T::MAY_BE_LISTED;

    fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        if let Some(value) = self {
            value.visit_texts(visit);
        }
    }
}

impl<T: Value> Value for Vec<T> {
    const INPUT: Input = Input::Ron;

    fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        for value in self {
            value.visit_texts(visit);
        }
    }
}

/// What a field's name and type do not say about it.
#[derive(Clone)]
pub struct About {
    label: Option<&'static str>,
    takes: Option<&'static str>,
    input: Option<Input>,
    /// For a hover text, where the label is not plain.
    pub meaning: &'static str,
    /// It can be left out only for another field, so the designer offers no reset.
    is_needed: bool,
    /// The designer keeps it under "More".
    pub is_rare: bool,
    /// Two elements cannot have the same.
    pub is_unique: bool,
    /// An element that has `art` takes it from the artwork.
    pub is_set_by_artwork: bool,
}

pub const PLAIN: About = About {
    label: None,
    takes: None,
    input: None,
    meaning: "",
    is_needed: false,
    is_rare: false,
    is_unique: false,
    is_set_by_artwork: false,
};

impl About {
    pub const fn label(self, label: &'static str) -> About {
        About { label: Some(label), ..self }
    }

    pub const fn means(self, meaning: &'static str) -> About {
        About { meaning, ..self }
    }

    pub const fn takes(self, takes: &'static str) -> About {
        About { takes: Some(takes), ..self }
    }

    pub const fn input(self, input: Input) -> About {
        About { input: Some(input), ..self }
    }

    pub const fn needed(self) -> About {
        About { is_needed: true, ..self }
    }

    pub const fn rare(self) -> About {
        About { is_rare: true, ..self }
    }

    pub const fn unique(self) -> About {
        About { is_unique: true, ..self }
    }

    pub const fn set_by_artwork(self) -> About {
        About { is_set_by_artwork: true, ..self }
    }
}

#[derive(Clone)]
pub struct Field {
    pub name: &'static str,
    pub about: About,
    pub input: Input,
    takes: &'static str,
    /// Whether it cannot be left out.
    pub is_needed: bool,
    pub may_be_listed: bool,
    /// As RON writes it. It is empty if there is none, or if it depends on other fields.
    pub default: String,
}

impl Field {
    pub fn new<T: Value>(name: &'static str) -> Field {
        Field {
            name,
            about: PLAIN,
            input: T::INPUT,
            takes: T::TAKES,
            is_needed: !T::IS_OPTIONAL,
            may_be_listed: T::MAY_BE_LISTED,
            default: String::new(),
        }
    }

    pub fn with_default(self, default: &impl Value) -> Field {
        Field { default: default.written(), is_needed: false, ..self }
    }

    pub fn described(self, about: About) -> Field {
        Field {
            input: about.input.clone().unwrap_or(self.input),
            takes: about.takes.unwrap_or(self.takes),
            is_needed: self.is_needed || about.is_needed,
            about,
            ..self
        }
    }

    pub fn label(&self) -> String {
        match self.about.label {
            Some(label) => label.to_owned(),
            None => self.name[..1].to_uppercase() + &self.name[1..],
        }
    }

    /// Ends the sentence "`field` takes …".
    pub fn takes(&self) -> Option<String> {
        if !self.takes.is_empty() {
            return Some(self.takes.to_owned());
        }
        let Input::Choice([others @ .., last]) = self.input else { return None };
        Some(format!("{} or {last}, without quotes", others.join(", ")))
    }
}

/// A struct of the file, and its `fields()`. A field is one of these, and may end in `=> about`:
///
/// | Statement | If it is left out |
/// |---|---|
/// | `name: Type` | That is an error |
/// | `name: Type = default` | It has the type's `Default` |
/// | `name: Option<Type>` | It is `None` |
/// | `name: Option<Type> \| value` | It is `None`, and the method `name()` gives the value |
macro_rules! spec {
    (
        $(#[$doc:meta])*
        $spec:ident as $kind:literal {
            $($(#[$field_doc:meta])* $name:ident: $type:ty $(= $default:ident)? $(| $value:expr)? $(=> $about:expr)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(serde::Deserialize)]
        #[serde(rename = $kind, deny_unknown_fields)]
        pub struct $spec {
            $($(#[$field_doc])* $(#[serde($default)])? pub $name: $type,)*
        }

        impl $spec {
            pub fn fields() -> Vec<Field> {
                vec![$(
                    Field::new::<$type>(stringify!($name))
                        $(.with_default(&<$type>::$default()))?
                        $(.with_default(&$value))?
                        $(.described($about))?
                ),*]
            }

            $($(
                pub fn $name(&self) -> <$type as IntoIterator>::Item {
                    self.$name.as_ref().map_or_else(|| $value, Clone::clone)
                }
            )?)*
        }

        impl Value for $spec {
            const INPUT: Input = Input::Ron;

            fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
                $(self.$name.visit_texts(visit);)*
            }
        }
    };
}

/// The enum of all elements, each with its struct.
macro_rules! elements {
    ($($kind:ident($spec:ident),)*) => {
        #[derive(serde::Deserialize)]
        pub enum ElementSpec {
            $($kind($spec),)*
        }

        impl ElementSpec {
            pub const KINDS: &[&str] = &[$(stringify!($kind)),*];

            pub fn fields_of(kind: &str) -> Vec<Field> {
                match kind {
                    $(stringify!($kind) => $spec::fields(),)*
                    _ => Vec::new(),
                }
            }
        }

        impl Value for ElementSpec {
            const INPUT: Input = Input::Hidden;

            fn visit_texts(&mut self, visit: &mut dyn FnMut(&mut Text)) {
                match self {
                    $(ElementSpec::$kind(spec) => spec.visit_texts(visit),)*
                }
            }
        }
    };
}

/// An enum of bare names.
macro_rules! choice {
    ($(#[$attribute:meta])* $name:ident { $($(#[$variant_attribute:meta])* $variant:ident,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
        $(#[$attribute])*
        pub enum $name {
            $($(#[$variant_attribute])* $variant,)*
        }

        impl Value for $name {
            const INPUT: Input = Input::Choice(&[$(stringify!($variant)),*]);

            fn written(&self) -> String {
                format!("{self:?}")
            }
        }
    };
}

pub(super) use {choice, elements, spec};
