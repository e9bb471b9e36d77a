/* A table as a LaTeX float. */
#include "plan/labels.h"
#include "report/tables/parts.h"
#include "report/typeset/item.h"
#include "report/typeset/labels.h"
#include "report/typeset/markup.h"
#include "report/typeset/symbols.h"
#include "store/ownership.h"

#include <string.h>

/* A float does not break across pages, so a longer table is continued in another. More than
 * READABLE rows would have to shrink too far for one slide. */
enum { ROWS_IN_A_FLOAT = 32, READABLE = 16, ROWS_ON_A_SLIDE = 13 };
/* LaTeX holds back only so many floats, so the page is cleared after these. */
enum { MOST_WAITING = 8 };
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

typedef struct {
    cdlab_pool *pool;
    const table *grid;
    latex_column *columns;
    bool wide; /* it needs both columns of a page */
    FILE *out;
} latex;

static tail tail_of(table_cell cell)
{
    const char *number = isfinite(cell.number) ? cell.text : "";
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
        const tail own = tail_of(cell);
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

/* ---- Rows ---------------------------------------------------------------------------------- */

static void write_phantom(FILE *out, const char *before, int zeros, const char *after)
{
    if (zeros || *before)
        fprintf(out, "\\phantom{%s%.*d%s}", before, zeros, 0, after);
}

/* Cells are flush right, so making every tail as long as the longest aligns the decimal points. */
static void write_tail(table_cell cell, tail longest, FILE *out)
{
    const tail own = tail_of(cell);
    const bool lacks_point = longest.decimals && !own.decimals;
    write_phantom(out, lacks_point ? "." : "", longest.decimals - own.decimals - lacks_point, "");
    if (own.exponent) {
        fprintf(out, " \\times 10^{%s", strchr(cell.text, 'e') + 1);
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
    const char *digits = cell.text + (*cell.text == '-');
    fprintf(out, "$%s%s", cell.rough ? "{\\sim}" : "", digits == cell.text ? "" : "-");
    if (isinf(cell.number))
        fputs("\\infty", out);
    else
        fprintf(out, cell.bold ? "\\textbf{\\fontseries{b}\\selectfont %.*s}" : "%.*s",
                (int)strcspn(digits, "e"), digits);
    write_tail(cell, longest, out);
    fputc('$', out);
}

/* Among numbers, a letter or a dash stands under their units. */
static void write_words(const latex *to, table_cell cell, tail longest)
{
    markup_latex(to->out, label_typeset(to->grid->results, cell.text));
    if (*cell.text && text_ems(to->pool, cell.text) < 1 && (longest.decimals || longest.exponent)) {
        fputs("\\ensuremath{", to->out);
        write_tail(cell, longest, to->out);
        fputc('}', to->out);
    }
}

static void write_row(const latex *to, size_t row)
{
    for (size_t c = 0; c < to->grid->columns; c++) {
        const table_cell cell = table_at(to->grid, row, c);
        fputs(c ? " & " : "    ", to->out);
        if (isnan(cell.number))
            write_words(to, cell, to->columns[c].longest);
        else
            write_number(cell, to->columns[c].longest, to->out);
        if (to->columns[c].asides)
            fill(to->out, " & %l%l", cell_aside(to->pool, cell), cell_mark(cell));
    }
    fputs(" \\\\\n", to->out);
}

static void write_headings(const latex *to)
{
    for (size_t c = 0; c < to->grid->columns; c++) {
        const latex_column size = to->columns[c];
        const char *text = label_typeset(to->grid->results, table_at(to->grid, 0, c).text);
        fill(to->out, "%s%s", c ? " & " : "    ", size.asides ? "\\multicolumn{2}{c}{" : "");
        if (size.first_line)
            fill(to->out, "\\shortstack[%s]{\\strut %l\\\\\\strut %l}", size.numbers ? "r" : "l",
                 phrase(to->pool, "%.*s", (int)size.first_line, text), text + size.first_line + 1);
        else
            markup_latex(to->out, text);
        fputs(size.asides ? "}" : "", to->out);
    }
    fputs(" \\\\\n", to->out);
}

/* ---- Floats -------------------------------------------------------------------------------- */

/* A continuation takes the same number. It has another name for hyperref, and is in no list. */
static void begin_float(const latex *to, size_t first_row)
{
    const table *grid = to->grid;
    FILE *out = to->out;
    float_begin(out, "table", to->wide, to->wide ? "tp" : "htbp");
    fprintf(out, "  \\setbox2\\vbox{\\centering\\small%s\n", to->wide ? "\\tabcolsep=4pt" : "");
    fputs("  \\ifdefined\\frametitle\\setbeamerfont{caption}{size=\\scriptsize}\\fi\n", out);
    if (first_row == 1) {
        fputs("  \\caption{", out);
        caption_write(out, table_title(to->pool, grid), all_joined(to->pool, grid->legend, " "));
        fill(out, "}\n  \\label{%s}\n",
             label_for_latex(to->pool, "tab", grid->results, grid->name));
    } else {
        fprintf(out, "  \\addtocounter{table}{-1}\\def\\theHtable{\\thetable.%zu}\n", first_row);
        fill(out, "  \\caption[]{%l}\n", title_with_remark(to->pool, grid->title, "continued"));
    }
    fputs("  \\smallskip\n  \\setbox0\\hbox{\\begin{tabular}{", out);
    for (const latex_column *c = to->columns; c < to->columns + grid->columns; c++)
        fprintf(out, "%c%s", c->numbers ? 'r' : 'l', c->asides ? "@{\\ }l" : "");
    fputs("}\n    \\toprule\n", out);
    write_headings(to);
    fputs("    \\midrule\n", out);
}

/* How the table was made, and what to try next, are for its author and not for a paper. What is
 * taken off the height leaves room for the title of a slide. */
static void end_float(const latex *to, const json_t *notes)
{
    const table *grid = to->grid;
    FILE *out = to->out;
    fputs("    \\bottomrule\n  \\end{tabular}}\n"
          "  \\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth"
          "\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n"
          "  \\usebox0\\par\\smallskip\\raggedright"
          "\\ifdefined\\frametitle\\tiny\\else\\footnotesize\\fi\n  ",
          out);
    if (json_object_size(grid->found.stand_ins))
        markup_latex(out, json_string_value(json_array_get(grid->warnings, 0)));
    if (json_object_size(grid->found.uncertified))
        fputs("\\par\n  Not every optimum is known as precisely as the target.", out);
    table_write_notes(notes, "\\par\n  %s%l", out);
    fill(out,
         "\n  \\par}\n"
         "  \\ifdefined\\resizebox\\ifdim\\ht2>\\dimexpr\\textheight-5em\\relax"
         "\\sbox2{\\resizebox{!}{\\dimexpr\\textheight-5em}{\\usebox2}}\\fi\\fi\n"
         "  \\usebox2\n\\end{table%s}\n",
         to->wide ? "*" : "");
}

/* Whether a slide begins with this row, counted from 0. They share a float's rows evenly. */
static bool begins_a_slide(size_t row, size_t rows)
{
    const size_t before = row - row % ROWS_IN_A_FLOAT;
    const double in_float = fmin((double)(rows - before), ROWS_IN_A_FLOAT);
    const size_t on_each = (size_t)ceil(in_float / ceil(in_float / ROWS_ON_A_SLIDE));
    return in_float > READABLE && (row - before) % on_each == 0;
}

void table_write_latex(cdlab_pool *pool, const table *grid, FILE *out)
{
    latex to = {pool, grid, cdlab_take(pool, grid->columns, sizeof *to.columns), .out = out};
    if (!to.columns)
        return;
    double ems = 0;
    for (size_t c = 0; c < grid->columns; c++) {
        to.columns[c] = measure_column(pool, grid, c);
        ems += to.columns[c].ems + COLUMN_GAP;
    }
    to.wide = ems > PAGE_COLUMN;
    fputs(LATEX_TABLE_HEADER, out);
    begin_float(&to, 1);
    for (size_t done = 0; done < grid->rows; done++) {
        if (done && done % ROWS_IN_A_FLOAT == 0) {
            end_float(&to, NULL);
            if (done / ROWS_IN_A_FLOAT % MOST_WAITING == 0)
                fputs("\\ifdefined\\frametitle\\else\\clearpage\\fi\n", out);
            begin_float(&to, done + 1);
        } else if (done && begins_a_slide(done, grid->rows)) {
            fputs("\\ifnum0\\ifdefined\\frametitle\\the\\csname "
                  "beamer@autobreakcount\\endcsname\\fi>0 "
                  "% only in a frame with [allowframebreaks]\n",
                  out);
            end_float(&to, NULL);
            begin_float(&to, done + 1);
            fputs("\\fi\n", out);
        }
        write_row(&to, done + 1);
    }
    end_float(&to, json_object_get(grid->keys, "notes"));
}
