// A day in a minute and a half: comfort from 06:30, economy from 22:00, and a beep at each change.
// Temperatures are in tenths of a degree.

fn degrees(tenths) { `${tenths / 10}.${tenths % 10}` }
fn two_digits(number) { if number < 10 { `0${number}` } else { `${number}` } }

init();
fill("units");
fill("signal");

let minute = 7 * 60;
let room = 186;
let was_day = true;

loop {
    let day = minute >= 6 * 60 + 30 && minute < 22 * 60;
    let target = if day { 215 } else { 170 };
    let demand = min(6, max(0, (target - room + 4) / 5));
    batch(|| {
        show("digits", degrees(room));
        show("target", degrees(target));
        show("clock", two_digits(minute / 60) + two_digits(minute % 60));
        lamp("colon", minute % 20 == 0);
        lamp("flame", demand > 0);
        lamp("sun", day);
        lamp("moon", !day);
        lamp("leaf", !day);
        bar("demand", demand);
    });

    if day != was_day {
        tone(if day { 4000 } else { 2000 });
        sleep_ms(150);
        tone(0);
    }
    was_day = day;
    room += if demand > 0 { 1 + demand / 4 } else { -1 };
    minute = (minute + 10) % (24 * 60);
    sleep_ms(625);
}
