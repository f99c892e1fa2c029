// A sign across both chips. When it blinks, the slave keeps in step with its master.

fn centred(y, words) {
    text("matrix", (48 - text_width(words)) / 2, y, words);
}

init();
loop {
    batch(|| {
        clear();
        centred(0, "ROAD");
        centred(9, "WORKS");
    });
    sleep_ms(1500);
    blink(true);
    sleep_ms(2000);
    blink(false);

    for step in 0..48 {
        batch(|| {
            clear();
            for x in range(step % 12 - 18, 48, 12) {
                for thick in 0..4 {
                    line("matrix", x + thick, 0, x + thick + 7, 7, 1);
                    line("matrix", x + thick, 15, x + thick + 7, 8, 1);
                }
            }
        });
        sleep_ms(70);
    }
}
