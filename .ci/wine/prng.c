/* Wine 8 lacks bcryptprimitives.dll, from which Rust takes its random numbers. This is RtlGenRandom under that name. */
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(void *bytes, ULONG count);

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return SystemFunction036(bytes, (ULONG)count); }
