// A departure board: one line stands, and the other scrolls.

const CALLING = "Harbour via Old Town and Mill Lane";

init();
let x = 1;
loop {
    batch(|| {
        clear();
        text("matrix", 1, 0, "12:45");
        text("matrix", 36, 0, "P3");
        text("matrix", x, 9, CALLING);
    });
    sleep_ms(if x == 1 { 1500 } else { 55 });
    x = if x < -text_width(CALLING) { 48 } else { x - 1 };
}
