/* The two channels of the hardware PWM. */
#include <wiringPi.h>

int main(void) {
    wiringPiSetupGpio();
    pinMode(18, PWM_OUTPUT);
    pinMode(13, PWM_OUTPUT);
#ifdef MARK_SPACE
    pwmSetMode(PWM_MODE_MS);
#endif
    pwmWrite(18, 256);
    pwmWrite(13, 512);
    pwmWrite(17, 1);
    for (;;) delay(100);
}
