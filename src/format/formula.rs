//! Strings with arithmetic in braces, such as `GRID{n+1}/SEG{s+1}`, which state regular wiring once.

use crate::error::{excerpt, unknown};

const MAX_DEPTH: usize = 32;

/// The variables that a formula may use at one position.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    pub numbers: &'a [(&'static str, usize)],
    /// What `{segment}` stands for.
    pub segment: Option<&'a str>,
}

/// Replaces each `{…}` by its value. `{{` and `}}` are plain braces.
pub fn expand(template: &str, scope: Scope<'_>) -> Result<String, String> {
    let mut result = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{') {
        result += &before.replace("}}", "}");
        if let Some(after) = after.strip_prefix('{') {
            result.push('{');
            rest = after;
            continue;
        }
        let (expression, after) = after.split_once('}').ok_or("a `{` has no `}`")?;
        match scope.segment {
            Some(segment) if expression.trim() == "segment" => result += segment,
            _ => result += &evaluate(expression, scope)?.to_string(),
        }
        rest = after;
    }
    Ok(result + rest.replace("}}", "}").as_str())
}

fn evaluate(expression: &str, scope: Scope<'_>) -> Result<i64, String> {
    let mut parser = Parser { rest: expression, scope, depth: 0 };
    let value = parser.sum()?;
    match parser.rest.trim() {
        "" => Ok(value),
        rest => Err(format!("expected +, -, *, / or % before `{}`", excerpt(rest))),
    }
}

struct Parser<'a> {
    rest: &'a str,
    scope: Scope<'a>,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, symbols: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let symbol = self.rest.chars().next().filter(|&next| symbols.contains(next))?;
        self.rest = &self.rest[1..];
        Some(symbol)
    }

    fn sum(&mut self) -> Result<i64, String> {
        self.chain("+-", |parser| parser.chain("*/%", Parser::term))
    }

    fn chain(&mut self, operators: &str, operand: fn(&mut Self) -> Result<i64, String>) -> Result<i64, String> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            let right = operand(self)?;
            left = match operator {
                '+' => left.checked_add(right),
                '-' => left.checked_sub(right),
                '*' => left.checked_mul(right),
                _ if right == 0 => return Err("the formula divides by zero".to_owned()),
                '/' => left.checked_div_euclid(right),
                _ => left.checked_rem_euclid(right),
            }
            .ok_or("the formula's result is too large")?;
        }
        Ok(left)
    }

    fn term(&mut self) -> Result<i64, String> {
        if self.take("(").is_some() {
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return Err(format!("the formula's nesting is over the limit of {MAX_DEPTH} levels"));
            }
            let value = self.sum()?;
            self.depth -= 1;
            return self.take(")").map(|_| value).ok_or_else(|| "a `(` has no `)`".to_owned());
        }
        let end = self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        if word.is_empty() {
            return Err("expected a number, a variable or `(` in the formula".to_owned());
        }
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            return integer(word)
                .ok_or_else(|| format!("`{}` is not a number; write `2*n` for twice n", excerpt(word)));
        }
        let variable = self.scope.numbers.iter().find(|(name, _)| *name == word);
        variable.map(|&(_, value)| value as i64).ok_or_else(|| {
            let names = self.scope.numbers.iter().map(|(name, _)| *name);
            unknown("variable", word, names.chain(self.scope.segment.map(|_| "segment")))
        })
    }
}

/// Decimal, or hexadecimal after `0x`.
pub fn integer(text: &str) -> Option<i64> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

#[cfg(all(test, feature = "app"))]
mod tests {
    use super::*;

    const SCOPE: Scope = Scope { numbers: &[("x", 19), ("y", 10)], segment: Some("dp") };

    #[test]
    fn follows_the_usual_precedence_and_rounds_down() {
        let expanded = expand("ROW{8*(x/8) + y%8}/COM{0x10-y-1} {segment} {{x}}", SCOPE);
        assert_eq!(expanded.unwrap(), "ROW18/COM5 dp {x}");
    }

    #[test]
    fn says_what_is_wrong() {
        for (template, words) in [
            ("{x", "no `}`"),
            ("{x/0}", "zero"),
            ("{2x}", "2*n"),
            ("{(x}", "no `)`"),
            ("{z}", "variable `z`"),
            ("{x y}", "before `y`"),
        ] {
            assert!(expand(template, SCOPE).unwrap_err().contains(words), "{template}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn never_panics_and_leaves_plain_text_alone(template in "[{}()xy0-9+*/%é -]{0,24}") {
            let expanded = expand(&template, SCOPE);
            if !template.contains(['{', '}']) {
                proptest::prop_assert_eq!(expanded, Ok(template));
            }
        }
    }
}
