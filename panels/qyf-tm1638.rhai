// A calculator for whole numbers. The keys are, row by row:
//     7 8 9 /
//     4 5 6 *
//     1 2 3 -
//     C 0 = +

const LEGENDS = "789/456*123-C0=+";

fn result(left, operator, right) {
    switch operator {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        '/' => if right == 0 { () } else { left / right },
        _ => right,
    }
}

fn put(value) {
    let text = `${value}`;
    while text.len() < 8 { text = " " + text; }
    show("digits", text);
}

init();
show("digits", "CALC   0");
print("The keys are 7 8 9 ÷, 4 5 6 ×, 1 2 3 −, and C 0 = +.");

let total = 0;
let entry = ();
let operator = '=';
let before = [];

loop {
    let down = read_keys();
    for key in down {
        if key in before { continue; }
        let legend = LEGENDS[keys().index_of(key)];
        if legend >= '0' && legend <= '9' {
            entry = entry ?? 0;
            if entry < 10_000_000 { entry = entry * 10 + legend.to_int() - 48; }
            put(entry);
        } else {
            if entry != () { total = result(total, operator, entry); }
            if legend == 'C' { total = 0; }
            let fits = total != () && total > -10_000_000 && total < 100_000_000;
            put(if fits { total } else { "Error" });
            if !fits { total = 0; }
            entry = ();
            operator = legend;
        }
    }
    before = down;
    sleep_ms(20);
}
