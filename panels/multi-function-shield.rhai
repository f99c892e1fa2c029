// A kitchen timer. The trimmer sets up to 60 seconds, S1 starts and pauses, S2 adds 10 seconds, and S3 resets.

fn show_tenths(tenths) {
    let text = `${tenths / 10}.${tenths % 10}`;
    while text.len() < 5 { text = " " + text; }
    show("digits", text);
}

init();
print("Set the time with the trimmer. S1 starts and pauses, S2 adds 10 seconds, and S3 resets.");

// It is () until the timer has been started or changed.
let left_ms = ();
let is_running = false;
let before = [];
let last_ms = time_ms();

loop {
    let now_ms = time_ms();
    let set_ms = (read_slider("pot") * 60).round().to_int() * 1000;
    let down = read_keys();
    for key in down {
        if key in before { continue; }
        left_ms = left_ms ?? set_ms;
        switch key {
            "S1" => is_running = !is_running,
            "S2" => left_ms = min(left_ms + 10_000, 999_000),
            "S3" => { left_ms = (); is_running = false; }
        }
    }
    before = down;
    if is_running { left_ms = max(left_ms - (now_ms - last_ms), 0); }
    last_ms = now_ms;

    let shown_ms = left_ms ?? set_ms;
    let is_ringing = is_running && left_ms == 0 && now_ms % 400 < 200;
    batch(|| {
        show_tenths((shown_ms + 99) / 100);
        if is_ringing { fill("leds") } else { bar("leds", (shown_ms + 14_999) / 15_000) }
    });
    tone(if is_ringing { 2300 } else { 0 });
    sleep_ms(20);
}
