// A level meter in three colours: green is 1, red is 2, and both together make amber.

const GREEN = 1;
const RED = 2;
const AMBER = 3;

init();
loop {
    let seconds = time_ms() / 1000.0;
    batch(|| {
        rect("matrix", 0, 0, 32, 3, RED);
        rect("matrix", 0, 3, 32, 5, AMBER);
        rect("matrix", 0, 8, 32, 8, GREEN);
        for band in 0..8 {
            let level = 9.5 + 4.0 * sin(seconds * 3.1 + band * 0.8) + 3.5 * sin(seconds * 5.3 - band * 1.7);
            rect("matrix", band * 4, 0, 3, 16 - level.to_int(), 0);
            rect("matrix", band * 4 + 3, 0, 1, 16, 0);
        }
    });
    sleep_ms(80);
}
