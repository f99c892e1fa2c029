//! Values as they would be typed on a command line.

/// An argument as it would be typed into a shell.
pub fn shell_quoted(argument: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "=._-@+/".contains(c) || (cfg!(windows) && "\\:".contains(c));
    if argument.chars().all(is_plain) {
        argument.to_owned()
    } else if !cfg!(windows) {
        format!("'{}'", argument.replace('\'', "'\\''"))
    } else if argument.contains(['$', '`', '"']) {
        // Inside double quotes, which are all that cmd knows, PowerShell gives these characters a meaning.
        format!("'{}'", argument.replace('\'', "''"))
    } else {
        format!("\"{argument}\"")
    }
}
