//! Boards on TCP and on a pseudo-terminal.

use super::*;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

/// Serves one connection on loopback, and returns the source that reaches it.
fn serve(board: impl FnOnce(TcpStream) + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = format!("tcp:{}", listener.local_addr().unwrap());
    std::thread::spawn(move || board(listener.accept().unwrap().0));
    source
}

/// Answers each request in pieces on a pseudo-terminal, and returns the source that reaches it.
fn board(request: &'static [u8], mut reply: impl FnMut(u16) -> Vec<u8> + Send + 'static) -> String {
    use serialport::SerialPort;
    let (mut master, slave) = serialport::TTYPort::pair().unwrap();
    let source = format!("serial:{}", slave.name().unwrap());
    master.set_timeout(Duration::from_secs(60)).unwrap();
    std::thread::spawn(move || {
        let (_slave, mut heard) = (slave, vec![0; request.len()]);
        for count in 0.. {
            if master.read_exact(&mut heard).is_err() {
                break;
            }
            assert_eq!(heard, request);
            // The line may be gone before the last reply.
            let reply = reply(count);
            let _ = reply.chunks(1 + reply.len() / 16).try_for_each(|chunk| {
                std::thread::sleep(Duration::from_millis(1));
                master.write_all(chunk)
            });
        }
    });
    source
}

#[test]
fn a_free_running_board_is_joined_in_mid_line() {
    let source = serve(|mut stream| {
        stream.write_all(&[9, 9, 9]).unwrap();
        for count in [7, 8, 10] {
            for byte in [0xCD, 0xAB, count, 0, count, 1, count, 2] {
                stream.write_all(&[byte]).unwrap();
            }
        }
        // The last line has no mark after it, and the connection stays open.
        let _ = stream.read(&mut [0]);
    });
    let sandbox = Sandbox::new();
    let wire = "--width 2 --format Mono12 --sync CDAB --counter u16le";
    sandbox
        .run(&format!("lscap {source} {wire} -n 3 -o a.tif"))
        .exits(1);
    let image = sandbox.image("a.tif");
    assert_eq!(
        image.lines,
        [7, 8, 10].map(|count| [0x100 + count, 0x200 + count])
    );
    assert_eq!(image.gaps, [(2, Gap::lost(1))]);
}

#[test]
fn a_connection_may_close_only_between_lines_and_when_no_more_were_asked_for() {
    for (bytes, options, status) in [("abcd", "", 0), ("abcd", "-n 3", 3), ("abcde", "", 3)] {
        let source = serve(move |mut stream| stream.write_all(bytes.as_bytes()).unwrap());
        let sandbox = Sandbox::new();
        sandbox
            .run(&format!("lscap {source} --width 2 {options} -o a.raw"))
            .exits(status);
        assert_eq!(sandbox.read("a.raw"), b"abcd");
    }
}

#[test]
fn the_simulated_tdi_camera_comes_over_tcp_in_picture_order() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        r#"camera='SK4096CTDI-40XL --scene white --noise 0 --bits 12'
           lssim $camera -n 5 -o seen.tif
           exec 3< <(exec lssim $camera --serve); trap "kill $!" EXIT
           read -r port video <&3
           lscap $video --camera SK4096CTDI-40XL --format Mono12 -n 5 -o a.tif"#,
    );
    assert!(sandbox.image("a.tif").lines == sandbox.image("seen.tif").lines);
}

#[test]
fn a_binary_board_answers_each_request() {
    let samples = |count: u16| (0..3694).map(move |x| 3920 - x % 1000 - count);
    let source = board(b"ER\0\0\0\xC8\0\x01\x86\xA0\0\x01", move |count| {
        samples(count).flat_map(u16::to_le_bytes).collect()
    });
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "lscap {source} --request 4552000000C8000186A00001 --width 3694 --format Mono12 -n 4 -o a.tif"
    ));
    let expected: Vec<Vec<u16>> = (0..4).map(|count| samples(count).collect()).collect();
    assert!(sandbox.image("a.tif").lines == expected);
}

#[test]
fn a_text_board_is_asked_again_after_a_garbled_row() {
    let source = board(b"r", |count| match count {
        1 => b"1 2\r\n".to_vec(),
        _ => format!("{count} 20 1023\r\n").into_bytes(),
    });
    let sandbox = Sandbox::new();
    let capture = format!("lscap {source} --baud 9600 --request 72 --text --width 3 -n 3 -o a.tif");
    sandbox.run(&capture).exits(1);
    let image = sandbox.image("a.tif");
    assert_eq!(image.lines, [0, 2, 3].map(|count| [count, 20, 1023]));
    assert_eq!(image.gaps, [(1, Gap::lost(1))]);
}

#[test]
fn half_a_reply_times_out_and_is_shown() {
    let source = board(b"r", |_| vec![0x12, 0xAB]);
    Sandbox::new()
        .run(&format!(
            "lscap {source} --request 72 --width 4 --timeout 1s -o a.tif"
        ))
        .exits(3)
        .says("received 2 bytes (12 AB), but a line takes 4 bytes");
}

#[test]
fn a_reply_longer_than_a_line_does_not_shift_the_next() {
    let source = board(b"r", |_| vec![1, 2, 3, 4, 5]);
    let sandbox = Sandbox::new();
    let capture = format!("lscap {source} --request 72 --width 4 --timeout 1s -n 5 -o a.raw");
    let run = sandbox.run(&capture).exits(3);
    run.says("(05)").says("longer than the 4 bytes of a line");
    assert_eq!(sandbox.read("a.raw"), [1, 2, 3, 4]);
}

#[test]
fn bytes_that_dribble_on_for_ever_meet_the_same_deadline() {
    let source = serve(|mut stream| {
        while stream.write_all(b"U").is_ok() {
            std::thread::sleep(Duration::from_millis(5));
        }
    });
    Sandbox::new()
        .run(&format!(
            "lscap {source} --width 4 --sync AA --timeout 1s -o a.tif"
        ))
        .exits(3)
        .says("55 55), but no sync marks AA");
}

#[test]
fn a_missing_port_is_a_device_failure() {
    Sandbox::new()
        .run("lscap serial:./ttyNone --width 4")
        .exits(3)
        .says("no such port");
}

#[test]
fn damage_that_lasts_until_the_stop_is_a_loss() {
    let marked = "--width 2 --sync CDAB";
    let short_lines = [&b"\xCD\xABab".repeat(2)[..], &b"\xCD\xABa".repeat(40)].concat();
    for (options, bytes, status) in [
        (marked, short_lines, 1),
        (marked, b"no mark at all, in many lines' worth".to_vec(), 1),
        (marked, b"b\xCD\xABab\xCD\xABab\xCD\xABa".to_vec(), 0),
        ("--width 2 --text", b"1 2\n3\n4\n".to_vec(), 1),
        ("--width 2 --text", b"1\n3\n4\n5\n".to_vec(), 1),
        ("--width 2 --text", b"2\n1 2\n3".to_vec(), 0),
    ] {
        let source = serve(move |mut board| {
            board.write_all(&bytes).unwrap();
            let _ = board.read(&mut [0]);
        });
        let sandbox = Sandbox::new();
        let capture = format!("lscap {source} {options} --duration 1s -o a.tif --report r.json");
        sandbox.run(&capture).exits(status);
        assert_eq!(report(&sandbox)["gaps"], status);
    }
}

#[test]
fn a_number_cut_by_a_closing_connection_is_not_kept() {
    let source = serve(|mut board| board.write_all(b"100 200\n100 2").unwrap());
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("lscap {source} --text --width 2 -o a.tif"))
        .exits(1);
    assert_eq!(sandbox.image("a.tif").lines, [[100, 200]]);
}

#[test]
fn a_reply_with_a_slipped_byte_is_dropped_and_the_next_is_right() {
    for pixels in [&[9, 9, 9][..], &[9; 5]] {
        let source = board(b"r", move |count| {
            let sound = [count as u8; 4];
            let pixels = if count == 2 { pixels } else { &sound };
            [&[0xCD, 0xAB, count as u8], pixels].concat()
        });
        let sandbox = Sandbox::new();
        let wire = "--width 4 --sync CDAB --counter u8 --request 72";
        let capture = format!("lscap {source} {wire} -n 8 -o a.tif");
        sandbox.run(&capture).exits(1);
        let image = sandbox.image("a.tif");
        assert_eq!(image.lines, [0, 1, 3, 4, 5, 6, 7, 8].map(|n| [n; 4]));
        assert_eq!(image.gaps, [(2, Gap::lost(1))]);
    }
}

#[test]
fn a_slow_board_with_marks_is_asked_once_for_each_line() {
    let (asked, requests) = std::sync::mpsc::channel();
    let source = board(b"r", move |count| {
        asked.send(count).unwrap();
        std::thread::sleep(Duration::from_millis(if count == 2 { 400 } else { 0 }));
        vec![0xAA, count as u8]
    });
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "lscap {source} --width 1 --sync AA --request 72 -n 5 -o a.raw"
    ));
    assert_eq!(sandbox.read("a.raw"), [0, 1, 2, 3, 4]);
    assert_eq!(requests.try_iter().count(), 5);
}
