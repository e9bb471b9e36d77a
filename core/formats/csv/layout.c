/* How a CSV file is written: its delimiter, its width and its decimal mark. */
#include "formats/csv/table.h"

#include <strings.h>

/* The right delimiter cuts lines into numbers or, in a table of words, into equally many fields. */
static double delimiter_score(const char *top, char delimiter, bool of_words)
{
    double score = 0;
    size_t records = 0, before = 0;
    for (const char *at = record_find(top, delimiter); in_sample(top, at, records); records++) {
        const record_facts record = record_survey(at, delimiter);
        if (record.width > 1 && of_words)
            score += record.fields == before;
        else if (record.width > 1 && record.numbers)
            score += (double)record.numbers / (double)(record.numbers + record.words);
        before = record.fields;
        at = record.next;
    }
    return records ? score / (double)records : 0;
}

/* A comma may be a decimal mark and a space may be padding, so these two win only by a margin. */
static char likeliest_delimiter(const char *top, bool of_words)
{
    const double margin = 1.2;
    char likeliest = '\0';
    double best = 0;
    for (const char *delimiter = ";\t|, "; *delimiter; delimiter++) {
        const double score = delimiter_score(top, *delimiter, of_words);
        if (score > margin * best) {
            best = score;
            likeliest = *delimiter;
        }
    }
    return likeliest;
}

/* Moves `top` past a spreadsheet's "sep=;" line. */
static bool find_delimiter(csv_table *table, const char **top)
{
    const reading *file = table->file;
    const char *given = cdlab_get_text(file->options, "delimiter"), *hint = *top + (**top == '"');
    if (given && (strlen(given) != 1 || !strchr(",;:| \t", *given)))
        return refuse(file, NULL, "\"delimiter\" must be one of , ; : | a space or a tab");
    const bool hinted = strncasecmp(hint, "sep=", 4) == 0 && hint[4] && strchr(",;:|\t", hint[4]);
    if (hinted)
        *top = next_line(hint);
    table->delimiter = given ? *given : hinted ? hint[4] : likeliest_delimiter(*top, false);
    if (!table->delimiter && wants_indicators(file))
        table->delimiter = likeliest_delimiter(*top, true);
    if (table->delimiter)
        return true;
    return refuse(file, NULL,
                  "it is neither Matrix Market nor LIBSVM, and has no rows of numbers with a "
                  "comma, semicolon, tab, bar or space between them; if it is CSV, set "
                  "\"delimiter\", or \"indicators\" if all its columns are text");
}

/* The width of most records that hold a number, or of all in a table of words; the widest of them
 * if there is a tie. */
static size_t usual_width(const char *top, char delimiter, bool of_words)
{
    size_t widths[SAMPLED_RECORDS], count = 0, usual = 0, most = 0;
    for (const char *at = record_find(top, delimiter); in_sample(top, at, count);) {
        const record_facts record = record_survey(at, delimiter);
        at = record.next;
        if (record.width < 2 || !(record.numbers || of_words))
            continue;
        widths[count++] = record.width;
        size_t equal = 0;
        for (size_t k = 0; k < count; k++)
            equal += widths[k] == record.width;
        if (equal > most || (equal == most && record.width > usual)) {
            most = equal;
            usual = record.width;
        }
    }
    return usual;
}

static bool find_width(csv_table *table, const char *top)
{
    const reading *file = table->file;
    table->width = usual_width(top, table->delimiter, false);
    if (table->width)
        return true;
    table->width = wants_indicators(file) ? usual_width(top, table->delimiter, true) : 0;
    if (!table->width)
        return refuse(file, NULL,
                      "it has no rows of numbers with \"%c\" between them; if all its columns are "
                      "text, set \"indicators\"",
                      table->delimiter);
    return has_option(file, "header") ||
           refuse(file, NULL,
                  "all of it is text, so its first line may be data or names; set \"header\"");
}

/* The first number that only one decimal mark explains decides, as 0,234 and 1,234.5 do and 1,234
 * does not. Where none does, a point is a decimal point unless semicolons show that the file comes
 * from a locale that groups by points. */
static bool find_decimal_mark(csv_table *table)
{
    const char *given = cdlab_get_text(table->file->options, "decimal"), *at = table->body;
    table->decimal_mark = given ? *given : '.';
    table->grouped = given;
    if (given || (table->delimiter == ',' && !strchr(table->body, '"')))
        return true;
    span field, doubtful = {0};
    bool decided = false;
    for (size_t rows = 0; decided ? in_sample(table->body, at, rows) : *at != '\0'; rows++) {
        field_cursor cursor = {at, table->delimiter};
        while (field_next(&cursor, &field)) {
            const bool comma = span_count(field, ',');
            if (!comma && !span_count(field, '.'))
                continue;
            const bool by_point = !isnan(field_value(field, '.'));
            const bool by_comma = !isnan(field_value(field, ','));
            const char mark = by_point ? '.' : ',';
            if (by_point != by_comma) {
                table->decimal_mark = decided ? table->decimal_mark : mark;
                table->grouped |= isnan(span_value(field, mark));
                decided = true;
            } else if (by_point && !doubtful.start && (comma || table->delimiter == ';')) {
                doubtful = field;
            }
        }
        at = record_find(cursor.at, table->delimiter);
    }
    return decided || !doubtful.start ||
           refuse(table->file, doubtful.start,
                  "\"%s\" may have decimals or thousands; set \"decimal\" to \".\" or \",\"",
                  excerpt_of(doubtful).text);
}

bool csv_table_open(const reading *file, csv_table *table)
{
    *table = (csv_table){file, .end = file->end};
    table->missing = cdlab_text_is(file->options, "missing", "drop")   ? MISSING_DROP
                     : cdlab_text_is(file->options, "missing", "mean") ? MISSING_MEAN
                     : cdlab_text_is(file->options, "missing", "zero") ? MISSING_ZERO
                                                                       : MISSING_REFUSED;
    const char *top = file->text;
    for (size_t skip = cdlab_get_count(file->options, "skip"); skip && *top; skip--)
        top = next_line(top);
    return find_delimiter(table, &top) && find_width(table, top) && csv_find_header(table, top) &&
           find_decimal_mark(table) && csv_name_columns(table);
}
