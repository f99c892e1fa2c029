// Pick a zone, then set its level with − and +. "timer" adds five minutes, which pass at one a
// second, and ends the cooking. "lock" blocks every key but "I/O" until it is held for a second.
// A zone that was on shows H while it is still hot.

fn paint() {
    let text = "";
    for (level, zone) in this.levels {
        text += if level > 0 { `${level}` } else if this.hot[zone] > 0 { "H" } else if this.on { "0" } else { " " };
        if this.on && zone == this.zone { text += "."; }
        lamp(if zone < 2 { "back" } else { "front" }, zone % 2, level > 0);
    }
    show("levels", text);
    show("timer", if this.minutes == 0 { "" } else { `${this.minutes / 10}${this.minutes % 10}` });
    lamp("minutes", this.minutes > 0);
    lamp("on", this.on);
    lamp("locked", this.locked);
}

fn stop_cooking() {
    this.levels = [0, 0, 0, 0];
    this.minutes = 0;
}

fn touch(key) {
    // Switching off must always work; switching on must not, for a child.
    if key == "power" && (this.on || !this.locked) {
        this.on = !this.on;
        this.stop_cooking();
    } else if key == "lock" && !this.locked {
        this.locked = true;
    } else if key == "lock" {
        this.unlock_at = time_ms() + 1000;
    } else if this.on && !this.locked {
        switch key {
            "minus" => this.levels[this.zone] = max(0, this.levels[this.zone] - 1),
            "plus" => this.levels[this.zone] = min(9, this.levels[this.zone] + 1),
            "timer" => this.minutes = (this.minutes / 5 * 5 + 5) % 100,
            _ => this.zone = parse_int(key.sub_string(4)) - 1,
        }
    }
}

fn pass_a_minute() {
    for (level, zone) in this.levels {
        this.hot[zone] = if level > 0 { 8 } else { max(0, this.hot[zone] - 1) };
    }
    if this.minutes == 1 { this.stop_cooking(); } else if this.minutes > 1 { this.minutes -= 1; }
}

init();
let hob = #{ on: true, locked: false, unlock_at: (), zone: 2, levels: [0, 4, 7, 0], hot: [0, 0, 0, 0], minutes: 45 };
let before = ();
let next_minute = 1000;

loop {
    let down = read_keys();
    let changed = down != before;
    for key in down {
        if before == () || key !in before { hob.touch(key); }
    }
    if "lock" in down && hob.unlock_at != () && time_ms() >= hob.unlock_at {
        hob.locked = false;
        hob.unlock_at = ();
        changed = true;
    }
    if time_ms() >= next_minute {
        next_minute += 1000;
        hob.pass_a_minute();
        changed = true;
    }
    if changed { batch(|| hob.paint()); }
    before = down;
    sleep_ms(25);
}
