// A kitchen scale: something is put on it, and the reading settles. The battery runs down.

fn weigh(tenths) {
    let text = `${tenths / 10}.${tenths % 10}`;
    while text.len() < 7 { text = " " + text; }
    show("digits", text);
}

init();
let reading = 0;
loop {
    for (load, n) in [12345, 2500, 48720, 0] {
        bar("battery", 3 - n);
        while reading != load {
            let gap = load - reading;
            reading += if gap.abs() < 3 { gap } else { gap * 2 / 3 };
            weigh(reading);
            sleep_ms(120);
        }
        sleep_ms(2000);
    }
}
