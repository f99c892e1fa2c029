/* Arduino's arithmetic. */
#pragma once

#define PI 3.14159265358979323846
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define EULER 2.71828182845904523536
#define radians(angle) ((angle) * DEG_TO_RAD)
#define degrees(angle) ((angle) * RAD_TO_DEG)
#define sq(x) ((x) * (x))
#define constrain(x, least, most) ((x) < (least) ? (least) : (x) > (most) ? (most) : (x))
#define VPANEL_MIN(a, b) ((a) < (b) ? (a) : (b))
#define VPANEL_MAX(a, b) ((a) > (b) ? (a) : (b))

#ifdef __cplusplus
extern "C++" {

/* Functions where an Uno has macros, so that the standard library still compiles. But where the name is taken, as by a
 * sketch's count of minutes, only a macro can share it. */
#ifdef VPANEL_TAKEN_min
#undef min
#define min(a, b) VPANEL_MIN(a, b)
#else
template <class A, class B> constexpr std::common_type_t<A, B> min(A a, B b) {
    return VPANEL_MIN((std::common_type_t<A, B>)a, (std::common_type_t<A, B>)b);
}
#endif
#ifdef VPANEL_TAKEN_max
#undef max
#define max(a, b) VPANEL_MAX(a, b)
#else
template <class A, class B> constexpr std::common_type_t<A, B> max(A a, B b) {
    return VPANEL_MAX((std::common_type_t<A, B>)a, (std::common_type_t<A, B>)b);
}
#endif

#ifndef abs
template <class T, std::enable_if_t<std::is_unsigned<T>::value && sizeof(T) >= sizeof(int), int> = 0>
constexpr T abs(T value) {
    return value;
}
#endif

#if defined(VPANEL_UNO) && !defined(round)
#ifdef ARDUINO_ARCH_VPANEL
/* Boards differ in this, so with none chosen it stays the C library's. */
inline void vpanel_note_rounding() {
    VPANEL_NOTE_ONCE("round() gives a float here, and a whole number on an AVR; "
                     VPANEL_HOST_SETTING("board to uno") " shows that");
}
template <class T> constexpr auto vpanel_round(T value) {
    if (!__builtin_is_constant_evaluated()) vpanel_note_rounding();
    return round(value);
}
#else
template <class T> constexpr long vpanel_round(T value) {
    const double exact = value;
    return static_cast<long>(exact < 0 ? exact - 0.5 : exact + 0.5);
}
#endif
/* std::round stays itself. It is variadic so that it loses to the other under `using namespace std`. */
namespace std {
template <class... T> constexpr auto vpanel_round(T... value) -> decltype(round(value...)) { return round(value...); }
}
#define round vpanel_round
#endif

long map(long x, long from_low, long from_high, long to_low, long to_high);
long random(long end);
long random(long start, long end);
void randomSeed(unsigned long seed);

inline uint16_t makeWord(uint16_t value) { return value; }
inline uint16_t makeWord(uint8_t high, uint8_t low) { return static_cast<uint16_t>(high << 8 | low); }
#define word(...) makeWord(__VA_ARGS__)
}
#elif !defined(VPANEL_ESP)
#undef min
#undef max
#define min(a, b) VPANEL_MIN(a, b)
#define max(a, b) VPANEL_MAX(a, b)
#endif
