/* The part of link.c that depends on the system, for Linux and macOS. link_windows.h has the same functions. */
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <execinfo.h>
#include <link.h>
#endif
#ifdef __linux__
#include <sys/prctl.h>
#endif

static int to_vpanel, from_vpanel, own_output;
static pid_t parent;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void take_mutex(void) { pthread_mutex_lock(&mutex); }
static int try_mutex(void) { return pthread_mutex_trylock(&mutex) == 0; }
static void unlock(void) { pthread_mutex_unlock(&mutex); }

/* The program ends quietly once vpanel has gone. */
static size_t unless_gone(ssize_t length) {
    if (length <= 0) _exit(0);
    return (size_t)length;
}

static size_t send_requests(const char *bytes, size_t count) { return unless_gone(write(to_vpanel, bytes, count)); }

/* An answer usually comes sooner than a sleeping core would wake, so this stays awake for a moment first.
 * It does not yield meanwhile: on a busy machine, that would cost a whole time slice each time. */
static size_t receive_answers(char *bytes, size_t room) {
    enum { MOST_LOOKS = 300 };
    struct pollfd answers = {.fd = from_vpanel, .events = POLLIN};
    for (int looks = 0; looks < MOST_LOOKS && poll(&answers, 1, 0) == 0; looks++) continue;
    return unless_gone(read(from_vpanel, bytes, room));
}

/* It does not wait. */
static size_t read_own_output(char *bytes, size_t room) {
    const ssize_t length = read(own_output, bytes, room);
    return length > 0 ? (size_t)length : 0;
}

/* Keeps standard input and output for the link, and gives the program others. */
static int take_over_streams(void) {
    int ends[2];
    if (pipe(ends) != 0) return 0;
    from_vpanel = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    to_vpanel = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    own_output = ends[0];
    fcntl(own_output, F_SETFL, O_NONBLOCK);
    dup2(ends[1], STDOUT_FILENO);
    if (!freopen("/dev/null", "r", stdin)) close(STDIN_FILENO);
    return 1;
}

/* An AVR keeps its strings and constants in RAM, and programs for it do change them. */
static int let_write(const siginfo_t *fault) {
    static void *last;
    const uintptr_t page_bytes = (uintptr_t)sysconf(_SC_PAGESIZE), address = (uintptr_t)fault->si_addr;
    Dl_info owner;
    if (fault->si_code != SEGV_ACCERR || fault->si_addr == last || !dladdr(fault->si_addr, &owner)) return 0;
    last = fault->si_addr;
    vpanel_note("%s", WRITES_A_CONSTANT);
    return mprotect((void *)(address - address % page_bytes), page_bytes, PROT_READ | PROT_WRITE) == 0;
}

#ifdef __GLIBC__
/* The first of a process's objects is the program itself. */
static int find_base(struct dl_phdr_info *object, size_t size, void *base) {
    (void)size;
    *(size_t *)base = object->dlpi_addr;
    return 1;
}
#endif

/* vpanel sends SIGPROF a few times to a program that hangs, which then goes on. */
static void on_crash(int number, siginfo_t *fault, void *unused) {
    (void)unused;
    if (number == SIGSEGV && let_write(fault)) return;
    if (number == SIGPROF && !try_mutex()) return;
#ifdef __GLIBC__
    /* The first two frames are this function and the signal's own. */
    enum { SKIPPED = 2, MOST_FRAMES = 32 };
    void *frames[MOST_FRAMES];
    size_t addresses[MOST_FRAMES], base = 0;
    const int count = backtrace(frames, MOST_FRAMES);
    dl_iterate_phdr(find_base, &base);
    /* A caller's address is the one after its call, which may be on the next line. */
    for (int index = SKIPPED; index < count; index++) addresses[index] = (size_t)frames[index] - base - (index > SKIPPED);
    report_stack(addresses + SKIPPED, count - SKIPPED);
#endif
    say_last_words();
    if (number == SIGPROF) {
        unlock();
        return;
    }
    signal(number, SIG_DFL);
    raise(number);
}

static int is_traced(void) {
    char status[4096] = "";
    const int file = open("/proc/self/status", O_RDONLY);
    const char *field = file >= 0 && read(file, status, sizeof status - 1) > 0 ? strstr(status, "TracerPid:") : NULL;
    close(file);
    /* Where the system does not tell, there is nothing to wait for. */
    return !field || atoi(field + strlen("TracerPid:")) != 0;
}

/* For so long at most, unless that is negative. */
static void await_debugger(int wait_ms) {
#ifdef __linux__
    /* Many systems let only a parent debug a process. */
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
#endif
    for (int waited = 0; !is_traced() && (wait_ms < 0 || waited < wait_ms); waited += WATCH_MS) poll(NULL, 0, WATCH_MS);
}

static void *watch(void *unused) {
    for (; getppid() == parent; poll(NULL, 0, WATCH_MS)) look_after_program();
    _exit(0);
    return unused;
}

/* Catches crashes, and starts the thread that watches the program for as long as vpanel is there. */
static void stand_guard(void) {
    static const int crashes[] = {SIGSEGV, SIGABRT, SIGFPE, SIGILL, SIGBUS, SIGPROF};
    /* The program's own stack may be what has run out. */
    static char spare_stack[1 << 16];
    const struct sigaction handler = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    pthread_t watcher;
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    for (size_t index = 0; index < sizeof crashes / sizeof *crashes; index++) sigaction(crashes[index], &handler, NULL);
    /* Ctrl-C in a terminal reaches this process too, but ending it is vpanel's job. */
    signal(SIGINT, SIG_IGN);
    parent = getppid();
    pthread_create(&watcher, NULL, watch, NULL);
}
