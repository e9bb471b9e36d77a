#include "formats/csv/table.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* The right delimiter cuts lines into numbers or, in a table of words, into equally many fields. */
static double delimiter_score(const char *top, char delimiter, bool of_words)
{
    double score = 0;
    const char *at = record_find(top, delimiter);
    size_t records = 0, before = 0;
    for (; in_sample(top, at, records); records++) {
        const record_facts record = record_survey(at, delimiter);
        if (record.width > 1 && of_words)
            score += record.fields == before;
        else if (record.width > 1 && record.numbers)
            score += (double)record.numbers / (double)(record.numbers + record.words);
        before = record.fields;
        at = record_find(record.next, delimiter);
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

bool wants_indicators(const reading *file)
{
    return cdlab_get_flag(file->options, "indicators") ||
           cdlab_get_length(file->options, "indicators");
}

/* Moves `top` past a spreadsheet's "sep=;" line. */
static bool choose_delimiter(const reading *file, const char **top, csv_layout *layout)
{
    const char *given = cdlab_get_text(file->options, "delimiter"), *hint = *top + (**top == '"');
    if (given && (strlen(given) != 1 || !strchr(",;:| \t", *given)))
        return refuse(file, NULL, "\"delimiter\" must be one of , ; : | a space or a tab");
    const bool hinted = strncasecmp(hint, "sep=", 4) == 0 && hint[4] && strchr(",;:|\t", hint[4]);
    if (hinted)
        *top = next_line(hint);
    layout->delimiter = given ? *given : hinted ? hint[4] : likeliest_delimiter(*top, false);
    if (!layout->delimiter && wants_indicators(file))
        layout->delimiter = likeliest_delimiter(*top, true);
    return layout->delimiter ||
           refuse(
               file, NULL,
               "it is neither Matrix Market nor LIBSVM, and has no rows of numbers with a comma, "
               "semicolon, tab, bar or space between them; if it is CSV, set \"delimiter\", or "
               "\"indicators\" if all its columns are text");
}

/* The width of most records that hold a number, or of all in a table of words; the widest of them
 * if there is a tie. */
static size_t usual_width(const char *top, char delimiter, bool of_words)
{
    size_t widths[SAMPLED_RECORDS], count = 0, usual = 0, most = 0;
    for (const char *at = record_find(top, delimiter); in_sample(top, at, count);) {
        const record_facts record = record_survey(at, delimiter);
        if ((record.numbers || of_words) && record.width > 1)
            widths[count++] = record.width;
        at = record_find(record.next, delimiter);
    }
    for (size_t k = 0; k < count; k++) {
        size_t equal = 0;
        for (size_t other = 0; other < count; other++)
            equal += widths[other] == widths[k];
        if (equal > most || (equal == most && widths[k] > usual)) {
            most = equal;
            usual = widths[k];
        }
    }
    return usual;
}

/* The first number that only one decimal mark explains decides, as 0,234 and 1,234.5 do and 1,234
 * does not. Where none does, a point is a decimal point unless semicolons show that the file comes
 * from a locale that groups by points. */
bool csv_find_decimal_mark(const reading *file, csv_layout *layout)
{
    const char *given = cdlab_get_text(file->options, "decimal");
    layout->decimal_mark = given ? *given : '.';
    layout->grouped = given;
    if (given || (layout->delimiter == ',' && !strchr(layout->body, '"')))
        return true;
    span field, doubtful = {0};
    bool decided = false;
    const char *at = layout->body;
    for (size_t rows = 0; decided ? in_sample(layout->body, at, rows) : *at != '\0'; rows++) {
        field_cursor cursor = {at, layout->delimiter};
        while (field_next(&cursor, &field)) {
            const bool comma = span_count(field, ',');
            if (!comma && !span_count(field, '.'))
                continue;
            const bool by_point = !isnan(field_value(field, '.'));
            const bool by_comma = !isnan(field_value(field, ','));
            const char mark = by_point ? '.' : ',';
            if (by_point != by_comma) {
                layout->decimal_mark = decided ? layout->decimal_mark : mark;
                layout->grouped |= isnan(span_value(field, mark));
                decided = true;
            } else if (by_point && !doubtful.start && (comma || layout->delimiter == ';')) {
                doubtful = field;
            }
        }
        at = record_find(cursor.at, layout->delimiter);
    }
    return decided || !doubtful.start ||
           refuse(file, doubtful.start,
                  "\"%s\" may have decimals or thousands; set \"decimal\" to \".\" or \",\"",
                  excerpt_of(doubtful).text);
}

/* Beside 0.5, a lone 1,250 may be thousands or a slip of the finger. */
double csv_value(const csv_layout *layout, span field)
{
    const char mark = layout->decimal_mark;
    const double plain = span_value(field, mark);
    if (!isnan(plain))
        return plain;
    const bool doubtful = !layout->grouped && !isnan(span_value(field, mark == '.' ? ',' : '.'));
    return doubtful ? NAN : field_value(field, mark);
}

static bool find_width(const reading *file, const char *top, csv_layout *layout)
{
    layout->width = usual_width(top, layout->delimiter, false);
    if (layout->width)
        return true;
    layout->width = wants_indicators(file) ? usual_width(top, layout->delimiter, true) : 0;
    if (!layout->width)
        return refuse(file, NULL,
                      "it has no rows of numbers with \"%c\" between them; if all its columns are "
                      "text, set \"indicators\"",
                      layout->delimiter);
    return json_object_get(file->options, "header") ||
           refuse(file, NULL,
                  "all of it is text, so its first line may be data or names; set \"header\"");
}

const char *csv_find_delimiter(const reading *file, csv_layout *layout)
{
    const char *top = file->text;
    for (size_t skip = cdlab_get_count(file->options, "skip"); skip && *top; skip--)
        top = next_line(top);
    *layout = (csv_layout){.end = file->end};
    return choose_delimiter(file, &top, layout) && find_width(file, top, layout) ? top : NULL;
}
