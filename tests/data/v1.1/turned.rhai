init();
show("digits", "42");
drive("RUN", 1);
press("go");
sleep_ms(1);
drive("FAULT", read("GO"));
