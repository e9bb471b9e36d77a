/* A table as a LaTeX float. */
#include "plan/labels.h"
#include "report/tables/parts.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "report/typeset/pattern.h"
#include "report/typeset/symbols.h"
#include "store/ownership.h"

#include <string.h>

/* A float does not break across pages, so a longer table is continued in another. */
enum { ROWS_IN_A_FLOAT = 32 };
/* In ems of \small type: a column of a twocolumn article, and the space between a table's. */
static const double PAGE_COLUMN = 25, COLUMN_GAP = 1.35;
/* Computer Modern against the font that symbols_ems measures. */
static const double NARROWER = 0.86;

/* What follows the units of a number, in characters. */
typedef struct {
    int decimals; /* with the point */
    int negative, exponent;
} tail;

typedef struct {
    bool numbers;
    bool asides; /* spreads or marks, which have a column of their own beside the numbers */
    tail longest;
    double ems;        /* of its widest cell */
    size_t first_line; /* the length of its heading's, or 0 if that has only one */
} latex_column;

static tail tail_of(const char *number)
{
    const size_t units = strcspn(number, ".e"), mantissa = strcspn(number, "e");
    const char *power = number + mantissa + (number[mantissa] != 0);
    return (tail){(int)(mantissa - units), *power == '-', (int)strlen(power) - (*power == '-')};
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static double text_ems(cdlab_pool *pool, const char *text)
{
    return NARROWER * symbols_ems(markup_plain(pool, text));
}

/* The space nearest the middle that is outside any formula or parentheses; 0 if there is none. */
static size_t middle_space(const char *text)
{
    const double middle = (double)strlen(text) / 2;
    size_t best = 0, dollars = 0, open = 0;
    for (size_t c = 0; text[c]; c++) {
        dollars += text[c] == '$';
        open += (text[c] == '(') - (text[c] == ')' && open);
        if (text[c] == ' ' && dollars % 2 == 0 && !open &&
            fabs((double)c - middle) < fabs((double)best - middle))
            best = c;
    }
    return best;
}

static latex_column measure_column(cdlab_pool *pool, const table *grid, size_t c)
{
    const double shortest_broken = 4, times_ten = 1.5;
    latex_column size = {grid->kinds[c].numeric};
    for (size_t row = 1; row <= grid->rows; row++) {
        const table_cell cell = table_at(grid, row, c);
        const tail own = isfinite(cell.number) ? tail_of(cell.text) : (tail){0};
        size.longest = (tail){larger(size.longest.decimals, own.decimals),
                              larger(size.longest.negative, own.negative),
                              larger(size.longest.exponent, own.exponent)};
        const double ems = text_ems(pool, cell.text) + text_ems(pool, cell_aside(pool, cell));
        size.ems = fmax(size.ems, ems + (own.exponent ? times_ten : 0));
        size.asides |= cell.aside || *cell_mark(cell);
    }
    const char *heading = label_typeset(grid->results, table_at(grid, 0, c).text);
    const double heading_ems = text_ems(pool, heading);
    if (heading_ems > fmax(1.3 * size.ems, shortest_broken))
        size.first_line = middle_space(heading);
    size.ems = fmax(size.ems, size.first_line ? 0.65 * heading_ems : heading_ems);
    return size;
}

static void write_phantom(FILE *out, const char *before, int zeros, const char *after)
{
    if (!zeros && !*before)
        return;
    fprintf(out, "\\phantom{%s", before);
    while (zeros-- > 0)
        fputc('0', out);
    fprintf(out, "%s}", after);
}

/* Cells are flush right, so making every tail as long as the longest aligns the decimal points. */
static void write_tail(tail own, const char *power, tail longest, FILE *out)
{
    const bool lacks_point = longest.decimals && !own.decimals;
    write_phantom(out, lacks_point ? "." : "", longest.decimals - own.decimals - lacks_point, "");
    if (own.exponent) {
        fprintf(out, " \\times 10^{%s", power);
        write_phantom(out, longest.negative > own.negative ? "{-}" : "",
                      longest.exponent - own.exponent, "");
        fputc('}', out);
    } else if (longest.exponent) {
        write_phantom(out, longest.negative ? "{} \\times 10^{-" : "{} \\times 10^{",
                      longest.exponent, "}");
    }
}

/* Series b is the bold whose digits are no wider than the others. */
static void write_number(table_cell cell, tail longest, FILE *out)
{
    const tail own = isinf(cell.number) ? (tail){0} : tail_of(cell.text);
    const char *digits = cell.text + (*cell.text == '-');
    const int mantissa = (int)strcspn(digits, "e");
    fprintf(out, "$%s%s", cell.rough ? "{\\sim}" : "", digits == cell.text ? "" : "-");
    if (isinf(cell.number))
        fputs("\\infty", out);
    else
        fprintf(out, cell.bold ? "\\textbf{\\fontseries{b}\\selectfont %.*s}" : "%.*s", mantissa,
                digits);
    write_tail(own, digits + mantissa + 1, longest, out);
    fputc('$', out);
}

/* Among numbers, a letter or a dash stands under their units. */
static void write_words(cdlab_pool *pool, const char *text, tail longest, FILE *out)
{
    markup_latex(out, text);
    if (*text && text_ems(pool, text) < 1 && (longest.decimals || longest.exponent)) {
        fputs("\\ensuremath{", out);
        write_tail((tail){0}, "", longest, out);
        fputc('}', out);
    }
}

static void write_heading(cdlab_pool *pool, const char *text, latex_column size, FILE *out)
{
    if (size.first_line)
        fill(out, "\\shortstack[%s]{\\strut %l\\\\\\strut %l}", size.numbers ? "r" : "l",
             pool_format(pool, "%.*s", (int)size.first_line, text), text + size.first_line + 1);
    else
        markup_latex(out, text);
}

static void write_row(cdlab_pool *pool, const table *grid, const latex_column *columns, size_t row,
                      FILE *out)
{
    for (size_t c = 0; c < grid->columns; c++) {
        const table_cell cell = table_at(grid, row, c);
        fputs(c ? " & " : "    ", out);
        fputs(!row && columns[c].asides ? "\\multicolumn{2}{c}{" : "", out);
        if (!row)
            write_heading(pool, label_typeset(grid->results, cell.text), columns[c], out);
        else if (isnan(cell.number))
            write_words(pool, label_typeset(grid->results, cell.text), columns[c].longest, out);
        else
            write_number(cell, columns[c].longest, out);
        if (columns[c].asides)
            fill(out, row ? " & %l%l" : "}", cell_aside(pool, cell), cell_mark(cell));
    }
    fputs(" \\\\\n", out);
}

/* How the table was made, and what to try next, are for its author and not for a paper. */
static void write_footnotes(const table *grid, bool last, FILE *out)
{
    if (json_object_size(grid->found.stand_ins))
        markup_latex(out, json_string_value(json_array_get(grid->warnings, 0)));
    if (json_object_size(grid->found.uncertified))
        fputs("\\par\n  Not every optimum is known as precisely as the target.", out);
    table_write_notes(last ? json_object_get(grid->keys, "notes") : NULL, "\\par\n  %s%l", out);
    fputc('\n', out);
}

/* A continuation takes the same number. It has another name for hyperref, and is in no list. */
static void write_caption(cdlab_pool *pool, const table *grid, size_t first, FILE *out)
{
    if (first > 1) {
        fprintf(out, "  \\addtocounter{table}{-1}\\def\\theHtable{\\thetable.%zu}\n", first);
        fill(out, "  \\caption[]{%l}\n", title_with_remark(pool, grid->title, "continued"));
        return;
    }
    fputs("  \\caption{", out);
    caption_write(out, table_title(pool, grid), sentences_joined(pool, grid->legend));
    fprintf(out, "}\n  \\label{%s}\n", label_for_latex(pool, "tab", grid->results, grid->name));
}

static void write_float(cdlab_pool *pool, const table *grid, const latex_column *columns,
                        size_t first, size_t last, FILE *out)
{
    double ems = 0;
    for (size_t c = 0; c < grid->columns; c++)
        ems += columns[c].ems + COLUMN_GAP;
    const char *star = ems > PAGE_COLUMN ? "*" : "";
    float_begin(out, "table", *star, *star ? "tp" : "htbp");
    fprintf(out, "  \\setbox2\\vbox{\\centering\\small%s\n", *star ? "\\tabcolsep=4pt" : "");
    fputs("  \\ifdefined\\frametitle\\setbeamerfont{caption}{size=\\scriptsize}\\fi\n", out);
    write_caption(pool, grid, first, out);
    fputs("  \\smallskip\n  \\sbox0{\\begin{tabular}{", out);
    for (size_t c = 0; c < grid->columns; c++)
        fprintf(out, "%c%s", columns[c].numbers ? 'r' : 'l', columns[c].asides ? "@{\\ }l" : "");
    fputs("}\n    \\toprule\n", out);
    write_row(pool, grid, columns, 0, out);
    fputs("    \\midrule\n", out);
    for (size_t row = first; row <= last; row++)
        write_row(pool, grid, columns, row, out);
    fputs("    \\bottomrule\n  \\end{tabular}}\n"
          "  \\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth"
          "\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n"
          "  \\usebox0\\par\\smallskip\\raggedright"
          "\\ifdefined\\frametitle\\tiny\\else\\footnotesize\\fi\n  ",
          out);
    write_footnotes(grid, last == grid->rows, out);
    /* What is taken off the height leaves room for the title of a slide. */
    fprintf(out,
            "  \\par}\n"
            "  \\ifdefined\\resizebox\\ifdim\\ht2>\\dimexpr\\textheight-5em\\relax"
            "\\sbox2{\\resizebox{!}{\\dimexpr\\textheight-5em}{\\usebox2}}\\fi\\fi\n"
            "  \\usebox2\n\\end{table%s}\n",
            star);
}

void table_write_latex(cdlab_pool *pool, const table *grid, FILE *out)
{
    latex_column *columns = cdlab_take(pool, grid->columns, sizeof *columns);
    if (!columns)
        return;
    for (size_t c = 0; c < grid->columns; c++)
        columns[c] = measure_column(pool, grid, c);
    fputs(LATEX_TABLE_HEADER, out);
    size_t done = 0;
    do {
        const size_t last =
            grid->rows - done > ROWS_IN_A_FLOAT ? done + ROWS_IN_A_FLOAT : grid->rows;
        fputs(done ? "\\ifdefined\\frametitle\\else\\clearpage\\fi\n" : "", out);
        write_float(pool, grid, columns, done + 1, last, out);
        done = last;
    } while (done < grid->rows);
}
