// A radio: it shows a station's name and its text, then seeks the next station.

const STATIONS = [
    #{ at: 884, name: "JAZZ 88", signal: 4, text: "LATE NIGHT PIANO TRIOS" },
    #{ at: 937, name: "NEWS 24", signal: 3, text: "SUNNY, WITH A HIGH OF 23°C" },
    #{ at: 1015, name: "CLASSIC", signal: 5, text: "THE QUICK BROWN FOX - IN 3/4 TIME!" },
];

init();
lamp("fm", true);
loop {
    for (station, n) in STATIONS {
        bar("signal", station.signal);
        lamp("stereo", station.signal > 3);
        lamp("mhz", false);
        show("digits", station.name);
        sleep_ms(2000);
        scroll("digits", station.text, 180);

        lamp("stereo", false);
        lamp("mhz", true);
        let frequency = station.at;
        while frequency != STATIONS[(n + 1) % STATIONS.len()].at {
            frequency = if frequency == 1080 { 875 } else { frequency + 1 };
            bar("signal", frequency % 7 / 4);
            show("digits", `FM  ${if frequency < 1000 { " " }}${frequency / 10}.${frequency % 10}`);
            sleep_ms(35);
        }
        sleep_ms(700);
    }
}
