/* A Windows program that stands for g++, since Debian's MinGW compiler is a Linux program.
 *
 * Wine can start one of those, but can neither wait for it nor read its output. So both go by way of files. */
#include <stdio.h>
#include <windows.h>

/* Writes it for the shell. A path on Z: or C: becomes that file's path on Linux. */
static void write_word(FILE *script, const wchar_t *word) {
    char text[4096];
    WideCharToMultiByte(CP_UTF8, 0, word, -1, text, sizeof text, NULL, NULL);
    int has_drive = (text[0] == 'Z' || text[0] == 'C') && text[1] == ':';
    fputs(has_drive && text[0] == 'C' ? " \"$WINEPREFIX/drive_c\"'" : " '", script);
    for (const char *next = text + 2 * has_drive; *next; next++) {
        if (*next == '\'') fputs("'\\'", script);
        fputc(*next == '\\' && text[0] != '-' ? '/' : *next, script);
    }
    fputc('\'', script);
}

int wmain(int count, wchar_t **arguments) {
    char stem[MAX_PATH], name[MAX_PATH + 32];
    wchar_t folder[4096];
    snprintf(stem, sizeof stem, "%s/%lu-%lu", getenv("BRIDGE"), GetCurrentProcessId(), GetTickCount());
    snprintf(name, sizeof name, "Z:%s.sh", stem);
    FILE *script = fopen(name, "wb");
    GetCurrentDirectoryW(4096, folder);
    fputs("cd", script);
    write_word(script, folder);
    fputs("\nx86_64-w64-mingw32-g++-posix", script);
    for (int index = 1; index < count; index++) write_word(script, arguments[index]);
    /* In that folder, `Z:` and `C:` are links to the drives, for the paths inside generated source. */
    fputs(" -idirafter \"$BRIDGE\" </dev/null >/dev/null 2>\"$0.said\"\necho $? >\"$0.draft\"\nmv \"$0.draft\" \"$0.status\"\n", script);
    fclose(script);

    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION process;
    snprintf(name, sizeof name, "sh %s.sh", stem);
    if (!CreateProcessA("Z:\\bin\\sh", name, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &process)) return 127;

    FILE *file;
    int status = 127;
    snprintf(name, sizeof name, "Z:%s.sh.status", stem);
    while (!(file = fopen(name, "rb"))) Sleep(20);
    fscanf(file, "%d", &status);
    snprintf(name, sizeof name, "Z:%s.sh.said", stem);
    file = fopen(name, "rb");
    for (int byte; (byte = fgetc(file)) != EOF;) fputc(byte, stderr);
    return status;
}
