// A greeting that fades out, then a ticker.

init();
loop {
    show("matrix", "vpanel");
    sleep_ms(1500);
    for step in range(15, 0, -1) {
        brightness(step / 16.0);
        sleep_ms(50);
    }
    clear();
    brightness(1);
    scroll("matrix", "Every dot got here over CS, WR and DATA.", 45);
}
