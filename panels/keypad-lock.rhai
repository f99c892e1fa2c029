// A door lock. Type the code and then #. The * key starts again.

const CODE = "1234";

fn show_entry(entry) {
    let text = entry;
    while text.len() < 4 { text = "-" + text; }
    show("digits", text);
}

init();
show("digits", "LOC");
print("The code is 1 2 3 4, and then #. The * key starts again.");

let entry = "";
let before = [];
// When a verdict has been shown for long enough.
let locks_at = ();

loop {
    let down = read_keys();
    // Three keys or more may include a ghost.
    if down.len() < 3 {
        for key in down {
            if key in before { continue; }
            locks_at = ();
            if key == "#" {
                show("digits", if entry == CODE { "OPEn" } else { "Err" });
                locks_at = time_ms() + 2000;
                entry = "";
            } else if key == "*" {
                entry = "";
                show_entry(entry);
            } else if entry.len() < 4 {
                entry += key;
                show_entry(entry);
            }
        }
        before = down;
    }
    if locks_at != () && time_ms() >= locks_at {
        show("digits", "LOC");
        locks_at = ();
    }
    sleep_ms(20);
}
