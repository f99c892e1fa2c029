// A stopwatch's seconds, above a ball that bounces.

init();
let ball = #{ x: 3, y: 9, dx: 1, dy: 1 };
loop {
    if ball.x + ball.dx !in 0..23 { ball.dx = -ball.dx; }
    if ball.y + ball.dy !in 9..15 { ball.dy = -ball.dy; }
    ball.x += ball.dx;
    ball.y += ball.dy;
    let seconds = time_ms() / 1000;
    batch(|| {
        clear();
        text("matrix", 2, 0, `${seconds / 60 % 10}:${seconds % 60 / 10}${seconds % 10}`);
        line("matrix", 0, 8, 23, 8, 1);
        rect("matrix", ball.x, ball.y, 2, 2, 1);
    });
    sleep_ms(70);
}
