#include "frontend/formats/parse/statement.h"

#include <string.h>

#include "emu/base/units.h"
#include "frontend/base/escape.h"

/* Quotes and semicolons are what a trip through a spreadsheet leaves. */
#define BLANKS " \t;\"\f"
#define SEPARATORS BLANKS ","

char *vp_statement_word(vp_statement *statement)
{
    char *word = statement->rest + strspn(statement->rest, SEPARATORS);
    char *end = word + strcspn(word, SEPARATORS);
    statement->rest = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}

char *vp_statement_rest(vp_statement *statement)
{
    char *rest = statement->rest + strspn(statement->rest, SEPARATORS);
    char *end = rest + strlen(rest);
    while (end > rest && strchr(SEPARATORS, end[-1]))
        *--end = '\0';
    statement->rest = end;
    return rest;
}

bool vp_statement_time(const char *text, vp_time *time_ps, vp_error *error)
{
    if (vp_parse_time(text, time_ps))
        return true;
    return vp_fail(error,
                   "%s is not a time such as 7ms or 62.5ns (units: ps ns us ms s; at most %lld s)",
                   vp_quote(text).text, (long long)(VP_TIME_MAX / VP_SECONDS(1)));
}

/* Takes "@7ms", "@7,5ms" or "@ 7 ms". */
static bool take_time(vp_statement *statement, vp_error *error)
{
    char *time = statement->rest + 1 + strspn(statement->rest + 1, " \t");
    char *end = time + strspn(time, "0123456789.,");
    end += strspn(end, " \t");
    end += strcspn(end, SEPARATORS);
    statement->rest = *end ? end + 1 : end;
    *end = '\0';
    statement->has_time = true;
    if (vp_parse_time(time, &statement->time_ps))
        return true;

    char *blank = strpbrk(time, " \t"); /* in "@0 cmd", the word after the number is no unit */
    if (blank) {
        if (statement->rest > end)
            *end = ' ';
        *blank = '\0';
        statement->rest = blank + 1;
    }
    return vp_statement_time(time, &statement->time_ps, error);
}

bool vp_statement_start(vp_statement *statement, char *line, vp_error *error)
{
    line[strcspn(line, "#")] = '\0';
    *statement = (vp_statement){.rest = line + strspn(line, SEPARATORS)};
    if (*statement->rest == '@' && !take_time(statement, error))
        return false;
    statement->keyword = vp_statement_word(statement);
    return true;
}
