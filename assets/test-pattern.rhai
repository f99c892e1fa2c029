// The host of a panel that has no script: everything lit, then something moving on each element.
// While a key is held, digits show its id and all else lights up. After a knob or a slider has moved, they show its value.

fn step(id, tick) {
    switch kind(id) {
        "digits" => {
            let text = "";
            for n in 0..width(id) { text += (n + tick) % 10; }
            show(id, text);
        }
        "lamps" => bar(id, (tick + 1) % (width(id) + 1)),
        "matrix" => {
            clear(id);
            let rows = height(id);
            for x in range(tick % 8 - 8 * (rows / 8 + 1), width(id), 8) {
                line(id, x, 0, x + rows - 1, rows - 1, 7);
            }
        }
    }
}

init();
let drawn = ();
let values = #{};
let news = ();
let news_ends = 0;
let is_beeping = false;
loop {
    let down = read_keys();
    for id in knobs() + sliders() {
        let value = if id in knobs() { (values[id] ?? 0) + read_knob(id) } else { (read_slider(id) * 100).round().to_int() };
        if value != (values[id] ?? value) {
            news = `${value}`;
            news_ends = time_ms() + 1500;
        }
        values[id] = value;
    }
    if is_beeping != (down.len() > 0) {
        // Only a buzzer on a line of the host has this tone.
        try { tone(if is_beeping { 0 } else { 880 }); is_beeping = !is_beeping; } catch {}
    }
    let tick = time_ms() / 250 % 32 - 8;
    let scene = if down.len() > 0 { down[0] } else if time_ms() < news_ends { news } else if tick < 0 { "" } else { tick };
    if scene != drawn {
        drawn = scene;
        batch(|| {
            for id in elements() {
                if scene == tick {
                    step(id, tick);
                } else if scene != "" && kind(id) == "digits" {
                    show(id, scene);
                } else {
                    fill(id);
                }
            }
        });
    }
    sleep_ms(25);
}
