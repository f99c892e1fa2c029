/* It sets no pull: at power-on, BCM 4 is pulled up and BCM 17 down. */
#include <stdio.h>
#include <wiringPi.h>

static volatile unsigned falls, fell_us;

static void fall(void) {
    falls++;
    fell_us = micros();
}

int main(void) {
    wiringPiSetupGpio();
    printf("levels %d%d\n", digitalRead(4), digitalRead(17));
    wiringPiISR(4, INT_EDGE_FALLING, fall);
    delay(15);
    printf("%u falls, the last at %u\n", falls, fell_us);
    pullUpDnControl(17, PUD_OFF);
    digitalRead(17);
    delay(50);
    digitalRead(17);
    return 0;
}
