/* The part of link.c that depends on the system, for Windows. link_posix.h explains the functions. */
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <fcntl.h>
#include <io.h>
#include <signal.h>

enum { OWN_OUTPUT_BYTES = 1 << 16 };
/* Windows' own status for a program that gives up. */
static const UINT ABORTED = 0xC0000409;

/* The C library's `signal`, even if the program has a variable of that name. */
extern void (*(*__imp_signal)(int, void (*)(int)))(int);

static HANDLE to_vpanel, from_vpanel, own_output;
static CRITICAL_SECTION mutex;

static void take_mutex(void) { EnterCriticalSection(&mutex); }
static int try_mutex(void) { return TryEnterCriticalSection(&mutex); }
static void unlock(void) { LeaveCriticalSection(&mutex); }

static void end_at_once(UINT status) { TerminateProcess(GetCurrentProcess(), status); }

static size_t send_requests(const char *bytes, size_t count) {
    DWORD length = 0;
    if (!WriteFile(to_vpanel, bytes, (DWORD)count, &length, NULL)) end_at_once(0);
    return length;
}

static size_t receive_answers(char *bytes, size_t room) {
    DWORD length = 0;
    if (!ReadFile(from_vpanel, bytes, (DWORD)room, &length, NULL) || length == 0) end_at_once(0);
    return length;
}

static size_t read_own_output(char *bytes, size_t room) {
    DWORD waiting = 0, length = 0;
    if (PeekNamedPipe(own_output, NULL, 0, NULL, &waiting, NULL) && waiting > 0) {
        ReadFile(own_output, bytes, (DWORD)room, &length, NULL);
    }
    return length;
}

static int keep(DWORD stream, HANDLE *copy) {
    const HANDLE self = GetCurrentProcess();
    return DuplicateHandle(self, GetStdHandle(stream), self, copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
}

static int take_over_streams(void) {
    int ends[2];
    InitializeCriticalSection(&mutex);
    if (!keep(STD_INPUT_HANDLE, &from_vpanel) || !keep(STD_OUTPUT_HANDLE, &to_vpanel)) return 0;
    if (_pipe(ends, OWN_OUTPUT_BYTES, _O_BINARY) != 0) return 0;
    own_output = (HANDLE)_get_osfhandle(ends[0]);
    _dup2(ends[1], _fileno(stdout));
    if (!freopen("NUL", "r", stdin)) _close(_fileno(stdin));
    setvbuf(stderr, NULL, _IONBF, 0);
    return 1;
}

static LONG WINAPI let_write(EXCEPTION_POINTERS *fault) {
    const EXCEPTION_RECORD *record = fault->ExceptionRecord;
    void *const address = (void *)record->ExceptionInformation[1];
    MEMORY_BASIC_INFORMATION region;
    DWORD before;
    const int is_write = record->ExceptionCode == EXCEPTION_ACCESS_VIOLATION && record->ExceptionInformation[0] == 1;
    if (!is_write || !VirtualQuery(address, &region, sizeof region)) return EXCEPTION_CONTINUE_SEARCH;
    if (region.Type != MEM_IMAGE || region.Protect != PAGE_READONLY) return EXCEPTION_CONTINUE_SEARCH;
    vpanel_note("%s", WRITES_A_CONSTANT);
    return VirtualProtect(address, 1, PAGE_READWRITE, &before) ? EXCEPTION_CONTINUE_EXECUTION : EXCEPTION_CONTINUE_SEARCH;
}

static LONG WINAPI on_crash(EXCEPTION_POINTERS *fault) {
    say_last_words();
    end_at_once(fault->ExceptionRecord->ExceptionCode);
    return EXCEPTION_EXECUTE_HANDLER;
}

static void on_abort(int number) {
    (void)number;
    say_last_words();
    end_at_once(ABORTED);
}

static void await_debugger(int wait_ms) {
    for (int waited = 0; !IsDebuggerPresent() && (wait_ms < 0 || waited < wait_ms); waited += WATCH_MS) Sleep((DWORD)WATCH_MS);
}

static DWORD WINAPI watch(void *vpanel) {
    while (WaitForSingleObject(vpanel, (DWORD)WATCH_MS) == WAIT_TIMEOUT) look_after_program();
    end_at_once(0);
    return 0;
}

static void stand_guard(void) {
    const char *id = getenv("VPANEL_PID");
    const HANDLE vpanel = OpenProcess(SYNCHRONIZE, FALSE, id ? strtoul(id, NULL, 10) : GetCurrentProcessId());
    SetErrorMode(SEM_NOGPFAULTERRORBOX);
    AddVectoredExceptionHandler(1, let_write);
    SetUnhandledExceptionFilter(on_crash);
    __imp_signal(SIGABRT, on_abort);
    SetConsoleCtrlHandler(NULL, TRUE);
    CreateThread(NULL, 0, watch, vpanel, 0, NULL);
}
