use std::io::Write;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

type Samples = Vec<(u64, Levels)>;

/// The names of a file's channels, its samples, and how it ended.
fn read(bytes: &[u8], deglitch_ns: Option<u64>) -> Result<(Vec<String>, Samples, End)> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let capture = Capture::open(file.path(), &Options::default())?;
    let picked: Vec<usize> = (0..capture.channels.len().min(MOST_PICKED - 1)).collect();
    let mut samples = Vec::new();
    let end = capture.read(&picked, deglitch_ns.map(Time::from_ns), |time, levels| {
        samples.push((time.ns(), levels & ((1 << picked.len()) - 1)));
        ControlFlow::Continue(())
    })?;
    samples.dedup();
    Ok((capture.channels.into_iter().map(|channel| channel.path).collect(), samples, end))
}

fn samples(text: &str) -> Samples {
    read(text.as_bytes(), None).unwrap().1
}

fn error(bytes: &[u8]) -> String {
    read(bytes, None).unwrap_err().to_string()
}

const HEADER: &str = "$timescale 1ns $end\n$var wire 1 ! a $end\n$var wire 1 % b $end\n$enddefinitions $end\n";
const SIMULATOR: &str = "$date today $end $timescale\n 10 ps\n$end
$scope module tb $end $var reg 1 !! cs $end $var real 64 r volts $end $var wire 2 # port [3:2] $end
$scope module dut $end $var wire 1 !! ncs $end $upscope $end $upscope $end $enddefinitions $end
$dumpvars x!! bz # r0.5 r $end #100 0!! b1 # $comment #5 1!! $end #250 b1 !! r1e3 r b10 # #300\n";

#[test]
fn vcd_has_scopes_aliases_vectors_reals_and_unknowns() {
    let (names, samples, end) = read(SIMULATOR.as_bytes(), None).unwrap();
    assert_eq!(names, ["tb.cs", "tb.port[2]", "tb.port[3]", "tb.dut.ncs"]);
    assert_eq!((samples, end), (vec![(0, 0b1111), (1, 0b0010), (2, 0b1101), (3, 0b1101)], End::Whole));
}

#[test]
fn vcd_takes_any_timescale() {
    for (scale, ns) in
        [("1 s", 3_000_000_000_000_000), ("100us", 300_000_000_000), ("62.5 ns", 187_500_000), ("1fs", 3)]
    {
        assert_eq!(
            samples(&format!("{}#0 1! 1% #3000000 0!\n", HEADER.replace("1ns", scale))),
            [(0, 3), (ns, 2)],
            "{scale}"
        );
    }
}

#[test]
fn damage_is_an_error_with_its_place_and_an_early_end_is_not() {
    for (body, words) in [
        ("#0 1!\n#5 0?\n#6\n", ":6:4: no `$var`"),
        ("#9 1!\n#5\n", ":6:1: time runs backwards"),
        ("#0\n\n oops 1!\n", ":7:2: expected a time"),
    ] {
        assert!(error(format!("{HEADER}{body}").as_bytes()).contains(words), "{body}");
    }
    for cut in ["#0 1! 1% #20 0! #1", "#0 1! 1% #20 0! 1", "#0 1! 1% #20 0! $comment a\n"] {
        let (_, samples, end) = read(format!("{HEADER}{cut}").as_bytes(), None).unwrap();
        assert!(samples == [(0, 3), (20, 2)] && matches!(end, End::Early(_)), "{cut}");
    }
    assert!(error(b"Time [s],a,b\n0,1,1\n0.1,1,7\n0.2,0,0\n").contains(":3:7: `7` is not a logic level"));
    assert!(error(b"Time [s],a,b\n#N/A,1,x?\n0.1,1,0\n0.2,0,0\n").contains(":2:8: `x?` is not a logic level"));
    assert!(matches!(read(b"Time [s],a,b\n0,1,1\n0.1,1", None).unwrap().2, End::Early(_)));
    assert!(error(&HEADER.as_bytes()[..40]).contains("ends inside its header"));
}

#[test]
fn a_place_is_right_far_into_a_file() {
    let body: String = (0..100_000).map(|tick| format!("#{tick}\n1!\n")).collect();
    assert!(error(format!("{HEADER}{body}  ?\n#0\n").as_bytes()).contains(":200005:3:"));
}

#[test]
fn csv_survives_a_trip_through_a_spreadsheet() {
    let plain = "Time [s],a,b\n-0.000002,X,1\n0.0000005,0,1\n0.001,0,0\n";
    let semicolons = plain.replace(',', ";").replace('.', ",");
    let forms = [
        plain.to_owned(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")),
        plain.replace('\n', "\r"),
        format!("My capture;;\n;;\n{}", semicolons.replace('\n', ";\n;;\n")),
        semicolons.replace(';', "\t"),
        format!("\"{}", semicolons.replace(';', "\",\"").replace('\n', "\"\n\"")).trim_end_matches('"').to_owned(),
        plain.replace("0.0000005", "5.00E-07").replace(',', ", "),
        "Time (ms),a,b\n0,1,1\n0.0025,0,1\n1.002,0,0\n".to_owned(),
        "Time,a,b,note\n0,1,1,start\n2.5e-6,0,1\n0.001002,0,0,end\n".to_owned(),
        "Time [s],a,b\n2024-05-01T09:59:59.999999+00:00,1,1\n2024-05-01T10:00:00.0000015+00:00,0,1\n2024-05-01T10:00:00.001001+00:00,0,0\n".to_owned(),
        "Time [s];a;b\n2024-05-01T23:59:59.999999+00:00;1;1\n2024-05-02T00:00:00.0000015+00:00;0;1\n2024-05-02T00:00:00.001001+00:00;0;0\n".to_owned(),
        "a,b,Time [s]\n1,1,2024-05-01T09:59:59.999999Z\n0,1,2024-05-01T10:00:00.0000015Z\n0,0,2024-05-01T10:00:00.001001Z\n".to_owned(),
    ];
    let utf16 = format!("\u{feff}{semicolons}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in forms.map(String::into_bytes).into_iter().chain([utf16]) {
        let expected = (vec!["a".to_owned(), "b".to_owned()], vec![(0, 3), (2500, 2), (1_002_000, 0)], End::Whole);
        assert_eq!(read(&bytes, None), Ok(expected), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn sigrok_csv_is_timed_by_its_sample_rate() {
    let remarks = "; Channels (2/8): CS, WR\n; Samplerate: 24 MHz\n";
    assert_eq!(read(format!("{remarks}logic,logic\n1,1\n1,1\n1,1\n0,1\n").as_bytes(), None).unwrap().0, ["CS", "WR"]);
    assert_eq!(samples(&format!("{remarks}logic,logic\n1,1\n1,1\n1,1\n0,1\n")), [(0, 3), (125, 2)]);
    assert_eq!(samples(&format!("{remarks}samples,logic,logic\n0,1,1\n0,1,1\n0,1,1\n0,0,1\n")), [(0, 3), (125, 2)]);
    // sigrok writes 41 ns for a period of 41.67.
    assert_eq!(samples(&format!("{remarks}Time,CS,WR\n0,1,1\n984,0,1\n")), [(0, 3), (1000, 2)]);
}

fn archive(entries: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(name.as_str(), zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Twelve chunks of 1000 samples. The first and the tenth probe count the chunks.
fn session() -> Vec<(String, Vec<u8>)> {
    let metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=500 kHz\nprobe1=a\nprobe10=b\nunitsize=2\n";
    let chunks = (0..12u8).map(|n| (format!("logic-1-{}", n + 1), [n & 1, n & 2].repeat(1000)));
    [("metadata".to_owned(), metadata.into())].into_iter().chain(chunks).collect()
}

#[test]
fn a_session_has_many_chunks_and_more_than_eight_channels() {
    let mut entries = session();
    entries.sort();
    let expected: Samples = (0..12).map(|n| (n * 2_000_000, n % 4)).chain([(24_000_000, 3)]).collect();
    assert_eq!(read(&archive(&entries), None), Ok((vec!["a".to_owned(), "b".to_owned()], expected, End::Whole)));
    entries.remove(5);
    assert!(error(&archive(&entries)).contains("is missing"));
}

#[test]
fn a_session_that_ends_early_is_read_as_far_as_it_goes() {
    let bytes = archive(&session());
    let (_, samples, end) = read(&bytes[..bytes.len() / 3], None).unwrap();
    assert!(
        samples.starts_with(&[(0, 0), (2_000_000, 1), (4_000_000, 2)]) && matches!(end, End::Early(_)),
        "{samples:?}"
    );
}

#[test]
fn volts_become_levels_with_hysteresis_under_a_row_of_units() {
    let volts = [0.1, 0.0, 1.7, 1.6, 3.3, 3.3, 3.3, 3.3, 1.6, 1.7, 0.0, 0.0];
    let rows: String =
        volts.iter().zip(0..).map(|(volts, us)| format!("{us},{volts:.2},{:.2}\n", 3.3 - volts)).collect();
    assert_eq!(samples(&format!("Time,CH1,CH2\n(us),(V),(V)\n{rows}")), [(0, 2), (4000, 1), (10_000, 2), (11_000, 2)]);
}

/// Four samples of one logic channel and one analogue one.
fn mixed_session() -> Vec<u8> {
    let metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=1e+06Hz\nprobe1=a\nanalog2=b\nunitsize=1\n";
    let volts = [0.0f32, 0.1, 5.0, 4.9].iter().flat_map(|volts| volts.to_le_bytes()).collect();
    archive(&[
        ("metadata".into(), metadata.into()),
        ("logic-1-1".into(), vec![1, 0, 0, 1]),
        ("analog-1-2-1".into(), volts),
    ])
}

#[test]
fn a_session_may_have_analogue_channels() {
    assert_eq!(read(&mixed_session(), None).unwrap().1, [(0, 1), (1000, 0), (2000, 2), (3000, 3), (4000, 3)]);
}

#[test]
fn a_channels_name_never_makes_it_the_time() {
    assert!(error(b"TIMER,CLK\n0,1\n1,0\n0,1\n1,1\n").contains("--rate"));
    assert_eq!(read(b"X,TIMER,CLK\n0.000,0,1\n0.00001,1,0\n0.00002,0,1\n", None).unwrap().0, ["TIMER", "CLK"]);
}

#[test]
fn an_error_names_the_setting_that_the_file_lacks() {
    let cures = |bytes: &[u8]| -> Vec<Setting> {
        let error = read(bytes, None).unwrap_err();
        error.notices()[0].cures().map(|cure| cure.setting).collect()
    };
    assert_eq!(cures(b"TIMER,CLK\n0,1\n1,0\n0,1\n1,1\n"), [Setting::SampleRate]);
    assert_eq!(cures(b"Time [s],CS,WR\n0,0,1\n0.001,1,0\n0.002,3.3,1\n0.003,1,1\n"), [Setting::Threshold]);
    assert_eq!(cures(b"$date --rate"), []);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_changes_nothing() {
    assert_eq!(read(&gzip(SIMULATOR.as_bytes()), None), read(SIMULATOR.as_bytes(), None));
}

/// One channel at 1 MHz: high for 3 samples, low for 200, and high for 1.
fn saleae_channel(version: i32) -> Vec<u8> {
    let header =
        [&b"<SALEAE>"[..], &version.to_le_bytes(), &100i32.to_le_bytes(), &[1], &1e6f64.to_le_bytes(), &[0; 18]];
    let numbers = |numbers: &[u64]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
    [header.concat(), numbers(&[1, 0, 204]), vec![1, 0], numbers(&[4]), vec![2, 0x41, 71, 0]].concat()
}

fn saleae_session(channel: Vec<u8>) -> Vec<u8> {
    let meta = r#"{"data": {"rowsSettings": [{"name": "CS", "channel": {"type": "Digital", "deviceChannel": 2}}]}}"#;
    archive(&[("meta.json".into(), meta.into()), ("digital-2.bin".into(), channel)])
}

#[test]
fn a_saleae_session_is_read_unless_its_version_is_unknown() {
    let expected = (vec!["CS".to_owned()], vec![(0, 1), (3000, 0), (203_000, 1), (204_000, 1)], End::Whole);
    assert_eq!(read(&saleae_session(saleae_channel(3)), None), Ok(expected));
    assert!(error(&saleae_session(saleae_channel(4))).contains("version 4"));
}

const SPI_TABLES: [&str; 2] = [
    "Time [s],Packet ID,MOSI,MISO\n0.1,0,0x40,0xFF\n0.2,1,0xC0,0xFF\n0.2001,1,0x06,0xFF\n",
    "name,type,start_time,duration,mosi\nSPI,enable,0.1,0,\nSPI,result,0.1,0,0x40\nSPI,disable,0.11,0,\n\
     SPI,enable,0.2,0,\nSPI,result,0.2,0,0xC0\nSPI,result,0.2001,0,0x06\nSPI,disable,0.21,0,\n",
];

#[test]
fn lists_of_bytes_become_frames() {
    for text in SPI_TABLES.into_iter().chain([
        "booting\n0.1s: 40\n[0.2] 0xC0, 0x06\n",
        "[100 ms] 40\nI (200ms) bus: C0.06 (2)\n",
        "t=0.1> 40\nt=0.2> C0:06\n",
    ]) {
        let samples = samples(text);
        let frames = samples.split(|sample| sample.1 & 1 == 1).filter(|frame| !frame.is_empty()).map(|frame| {
            let rises = frame.windows(2).filter(|pair| !pair[0].1 & pair[1].1 & 2 != 0);
            (frame[0].0 / 1_000_000, rises.map(|pair| (pair[1].1 >> 3 & 1).to_string()).collect::<String>())
        });
        assert_eq!(Vec::from_iter(frames), [(100, "01000000".into()), (200, "1100000000000110".into())], "{text}");
    }
}

#[test]
fn a_closed_format_says_how_to_export() {
    assert!(error(&archive(&[("meta.json".to_owned(), b"{}".to_vec())])).contains("Export Raw Data"));
    assert!(error(b"<SALEAE>\0\0\0\0").contains("Export Raw Data"));
}

#[test]
fn deglitching_drops_only_the_short_pulses() {
    let body = "#0 1! 1% #1000 0! #1040 1! #1100 0% #1150 0! #1300 1% #5000\n";
    assert_eq!(
        read(format!("{HEADER}{body}").as_bytes(), Some(200)).unwrap().1,
        [(0, 3), (1100, 1), (1150, 0), (1300, 2), (5000, 2)]
    );
}

proptest! {
    #![proptest_config(seeded(1800))]

    #[test]
    fn a_mangled_capture_is_refused_or_read_in_order(
        format in 0..12usize,
        edits in proptest::collection::vec((0.0..1.0f64, 0..6usize, proptest::string::bytes_regex("(?s-u)[0-9]{0,20}|[#$b,;\"\n\r .e-]{1,3}|.").unwrap()), 1..5),
        deglitch in proptest::option::of(0..2000u64),
    ) {
        let mut bytes = match format {
            0 => SIMULATOR.into(),
            1 => b"title\nTime [s],a,b\n-0.5,X,1\n0.5,0,1\n1,0,0\n".to_vec(),
            2 => b"; Channels (2/8): CS, WR\n; Samplerate: 24 MHz\nTime,logic,logic\n0,1,1\n984,0,1\n".to_vec(),
            3 => b"Time,CH1,CH2\n(us),(V),(V)\n0,0.1,3.3\n1,3.2,3.1\n2,3.3,0.0\n3,0.0,0.1\n".to_vec(),
            4 => b"Time,Data[Hex]\n23:59:59.999998,0x07\n23:59:59.999999,0x02\n00:00:00.000001,0x05\n".to_vec(),
            5 => b"0.1s: 40\n[0.2] C0 06 5B\n8F\n".to_vec(),
            6 | 7 => SPI_TABLES[format - 6].into(),
            8 => gzip(SIMULATOR.as_bytes()),
            9 => mixed_session(),
            10 => saleae_channel(3),
            _ => archive(&session()[..3]),
        };
        for (share, length, replacement) in edits {
            let start = (share * bytes.len() as f64) as usize;
            bytes.splice(start..(start + length).min(bytes.len()), replacement);
        }
        let bytes = if format == 10 { saleae_session(bytes) } else { bytes };
        match read(&bytes, deglitch) {
            Ok((_, samples, _)) => prop_assert!(samples.is_sorted_by_key(|sample| sample.0)),
            Err(error) => prop_assert!(error.to_string().contains(".tmp"), "{error}"),
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// The times are worked out in whole picoseconds. None is a half, which an `f64` may round either way.
    #[test]
    fn plain_rows_of_any_shape_have_their_times_and_levels(
        rows in proptest::collection::vec((prop_oneof![9 => 1..3000u64, 1 => 1..900_000_000u64], 1..8u64), 20..300),
        decimals in 9..16usize,
        (separator, point, ending) in (proptest::sample::select(vec![";", "; ", "\t"]), "[.,]", "\r?\n"),
        start_ns in prop_oneof![Just(0i64), -50_000..0i64],
        fraction_ps in prop_oneof![0..490i64, 510..1000i64],
    ) {
        let (mut text, mut ns, mut levels, mut expected) = (format!("Time [s]{separator}a{separator}b{separator}c{ending}"), 0, 0, Vec::new());
        for (step, flips) in [(0, 0), (100, 1)].into_iter().chain(rows) {
            (ns, levels) = (ns + step * 2, levels ^ flips);
            let extra_ps = if decimals >= 12 && step > 0 { fraction_ps } else { 0 };
            let ps = (start_ns + ns as i64) * 1000 + extra_ps;
            let (sign, fraction) = (if ps < 0 { "-" } else { "" }, format!("{:012}000", ps.abs() % 1_000_000_000_000));
            let cells = [0, 1, 2].map(|bit| format!("{separator}{}", levels >> bit & 1)).concat();
            text += &format!("{sign}{}{point}{}{cells}{ending}", ps.abs() / 1_000_000_000_000, &fraction[..decimals]);
            expected.push((ns + u64::from(extra_ps > 500), levels));
        }
        prop_assert_eq!(samples(&text), expected);
        let line = text.lines().count() + 1;
        let damaged = text + format!("0{separator}1{separator}1{separator}1{ending}").repeat(3).as_str();
        let said = read(damaged.as_bytes(), None).err().map(|error| error.to_string());
        let place = format!(":{line}:1: time runs backwards");
        prop_assert!(start_ns + ns as i64 <= 0 || said.is_some_and(|said| said.contains(&place)));
    }

    #[test]
    fn a_session_of_any_width_has_each_change_at_its_sample(
        runs in proptest::collection::vec((any::<[u8; 5]>(), prop_oneof![9 => 1..12usize, 1 => 1..40_000usize]), 1..40),
        width in 1..6usize,
        chunk_bytes in 1000..90_000usize,
    ) {
        let last = width * 8 - 1;
        let metadata = format!("[device 1]\ncapturefile=logic-1\nsamplerate=24 MHz\nprobe1=a\nprobe3=b\nprobe{}=c\nunitsize={width}\n", last + 1);
        let (mut bytes, mut expected) = (Vec::new(), Samples::new());
        for (sample, count) in &runs {
            let levels = Levels::from(sample[0] & 1 | sample[0] >> 1 & 2 | sample[width - 1] >> 5 & 4);
            if expected.last().is_none_or(|last| last.1 != levels) {
                expected.push(((bytes.len() / width * 1000 / 24) as u64, levels));
            }
            bytes.extend(sample[..width].repeat(*count));
        }
        expected.push(((bytes.len() / width * 1000 / 24) as u64, expected[expected.len() - 1].1));
        let chunks = bytes.chunks(chunk_bytes).zip(1..).map(|(chunk, number)| (format!("logic-1-{number}"), chunk.to_vec()));
        let entries: Vec<_> = [("metadata".to_owned(), metadata.into_bytes())].into_iter().chain(chunks).collect();
        prop_assert_eq!(read(&archive(&entries), None).unwrap().1, expected);
    }
}
