/* Each reader, as a table of texts with the values or the refusal that each must give. */
#include "support/fixtures.h"
#include "unit/written.h"

#include "base/files.h"
#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"

#include <string.h>

typedef struct {
    const char *text;
    const char *outcome; /* rows as "label|a b;", or "!" and a part of the message */
    const char *options, *note;
} example;

static void check_examples(cdlab_pool *pool, cdlab_role role, const example *examples, size_t count)
{
    for (const example *e = examples; e < examples + count; e++) {
        cdlab_error error;
        const json_t *options =
            parameters_parse(pool, formats_parameters(role), e->options, &error);
        assert_ok(options, &error);
        cdlab_source source = {.facts = pool_object(pool)};
        const bool ok = formats_parse(pool, "f", e->text, role, options, &source, &error);
        const char *outcome = ok ? written_out(pool, &source) : error.text;
        if (*e->outcome == '!'
                ? ok || error.fault != CDLAB_BAD_INPUT || !strstr(outcome, e->outcome + 1)
                : strcmp(outcome, e->outcome) != 0)
            fail_msg("%s\ngives %s\nnot %s", e->text, outcome, e->outcome);
        const char *notes = value_show(pool, source.facts);
        if (e->note && !strstr(notes, e->note))
            fail_msg("%s\nhas the notes %s\nwithout %s", e->text, notes, e->note);
    }
}

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"
#define SYMMETRIC BANNER "coordinate real symmetric\n"

static const example market_examples[] = {
    {GENERAL "2 3 3\n2 3 1.5\n1 1 -2D+00\n1 2 0\n", "-2 0 0;0 0 1.5;"},
    {"\n%%matrixmarket MATRIX Coordinate Real General\n% c\n\n 1\t1 1 \n\n1 1 4 % c\n\n", "4;"},
    {SYMMETRIC "2 2 2\n1 1 2\n2 1 3\n", "2 3;3 0;"},
    {SYMMETRIC "2 2 1\n1 2 3\n", "0 3;3 0;"},
    {BANNER "coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", "0 -3;3 0;"},
    {BANNER "coordinate pattern hermitian\n2 2 2\n2 1\n2 2\n", "0 1;1 1;"},
    {BANNER "array real general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5;2 4 6;"},
    {BANNER "array real symmetric\n2 2\n1\n2\n3\n", "1 2;2 3;"},
    {BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2;1 0 -3;2 3 0;"},
    {GENERAL "1 2 0\n", "0 0;"},
    {GENERAL "1 1 2\n1 1 2\n1 1 3\n", "5;", NULL, "were summed"},
    {GENERAL "1 1 1\n1 1 2", "2;", NULL, "has no ending"},
    {GENERAL "1 4 4\n1 1 1.25\n1 2 2.25\n1 3 3.25\n1 4 4.5", "1.25 2.25 3.25 4.5;"},

    {GENERAL "1 4 4\n1 1 1.0e+00\n1 2 2.5e+01\n1 3 3.5e-01\n1 4 4.5",
     "!f:6: the last number is short"},
    {GENERAL "2 2 2\n1 1 1\n2 2", "!f:4: a number is missing (this line has no ending"},
    {GENERAL "2 2 3\n1 1 1\n2 2 1\n", "!truncated: it has 2 of the 3"},
    {GENERAL "2 2 1\n1 1 1\n2 2 1\n", "!f:4: there is more than the 1"},
    {GENERAL "2 2 1\n0 1 1\n", "!f:3: the row must be a whole number from 1 to 2"},
    {GENERAL "2 2 1\n1 3 1\n", "!f:3: the column must be"},
    {GENERAL "2 2 1\n1 1 nan\n", "!f:3: \"nan\" is a missing or infinite"},
    {GENERAL "2 2 1\n1 1 1e999\n", "!too large for double"},
    {GENERAL "2 2 1\n1 1 1,5\n", "!has a comma"},
    {GENERAL "1 1 2\n1 1 1e308\n1 1 1e308\n", "!a sum of repeated entries"},
    {GENERAL "5 5 1000000000000\n1 1 1\n",
     "!f:2: a 5 x 5 matrix of 1000000000000 entries is too large"},
    {GENERAL "2000000000 2000000000 1\n1 1 1\n", "!too large"},
    {GENERAL "0 0 0\n", "!the count of rows"},
    {GENERAL "% c\n", "!the line of sizes is missing"},
    {BANNER "array real general\n3000 3000\n1\n", "!too short for its 9000000 entries"},
    {BANNER "array real general\n2 2\n1 2\n3 4\n", "!f:3: \"2\" is one number more"},
    {SYMMETRIC "2 2 2\n1 2 3\n2 1 3\n", "!keep one triangle"},
    {SYMMETRIC "2 3 1\n1 1 1\n", "!must be square"},
    {BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "!zeros on its diagonal"},
    {BANNER "coordinate pattern general\n1 1 2\n1 1\n1 1\n", "!given twice"},
    {BANNER "coordinate complex general\n1 1 1\n1 1 1 0\n", "!f:1: the matrix is complex"},
    {BANNER "coordinate real symetric\n1 1 0\n", "!not \"symetric\""},
    {"2 2 1\n1 1 1\n", "!starts with a banner"},
    {" \n", "!f: it is empty"},
};

static const example libsvm_examples[] = {
    {"+1 1:0.5 3:2 \n-1 2:-1e1\n", "1|0.5 0 2;-1|0 -10 0;"},
    {"# c\n\n2\n1 QID:7\t2:3 1:4 # 9:9\n\n3#c\n", "2|0 0;1|4 3;3|0 0;"},
    {"1 2:1\n", "1|0 1 0 0;", "{\"features\": 4}"},
    {"1\n2\n", "1|0;2|0;", "{\"features\": 1}"},
    {"1 0:5 1:6\n", "1|5 6;", "{\"base\": 0}"},
    {"1 1:5 3:0\n", "1|5 0 0;"},
    {"spam 1:1\nham 1:2\nSpam 1:3\n", "1|1;-1|2;1|3;", NULL, "ham\\\" is -1"},

    {"1 1:1\n1 0:5\n", "!f:2: index 0, but indices start at 1"},
    {"1 1:1\n1 2:1 1:1 2:0\n", "!f:2: index 2 appears twice"},
    {"1 1:1 5:1\n", "!f:1: index 5 is past the 4 features", "{\"features\": 4}"},
    {"1 1:1\n1 2000000000:1\n", "!f:2: index 2000000000 is too large"},
    {"1 18446744073709551617:1\n", "!is too large"},
    {"1 1:1\n1 -2:1\n", "!f:2: \"-2:1\" is not index:value"},
    {"1 1:1\n1 2:1 3", "!is the file truncated?"},
    {"1 1:1\n1 2:", "!is the file truncated?"},
    {"1 1:1.500\n1 1:2.125\n1 1:3.125\n1 1:4.1", "!f:4: the last number is shorter"},
    {"1 1:1\n1 1:inf\n", "!f:2: \"inf\" is a missing or infinite"},
    {"1 1:0,5\n1 1:1,5\n", "!f:1: \"0,5\" has a comma"},
    {"1,2 1:1\n3 1:1\n", "!f:1: \"1,2\" has a comma"},
    {"1:1 2:1\n", "!f:1: the row starts with \"1:1\""},
    {"1 1:1\nNaN 1:1\n", "!f:2: \"NaN\" is a missing"},
    {"1 1:1\nx 1:1\n", "!f:2: the label \"x\" is text"},
    {"a 1:1\nb 1:1\nc 1:1\n", "!f:3: \"c\" is a third label"},
    {"1\n2\n", "!no features"},
    {"# c\n", "!no rows"},
    {"1 1:1\n", "!\"label\" does not apply to a LIBSVM file", "{\"label\": 1}"},
    {GENERAL "1 1 0\n", "!has no labels"},
};

#define TABLE "1|1.5 2;0|-3 4;"

static const example csv_examples[] = {
    {"1.5,2,1\n-3,4,0\n", TABLE, NULL, "is column 3;"},
    {"Label,a,b\n1,1.5,2\n0,-3,4\n", TABLE, NULL, "is column 1 ("},
    {"a,out,b\n1.5,1,2\n-3,0,4\n", TABLE, "{\"label\": \"OUT\"}"},
    {"1,1.5,2\n0,-3,4\n", TABLE, "{\"label\": 1}"},
    {"1.5,1,2\n-3,0,4\n", TABLE, "{\"label\": -2}"},
    {"a;b;c\n1,5;2;1\n-3;4;0\n", TABLE},
    {"a, m;b, s;c\n1,5;2,0;1\n-3,0;4,0;0\n", TABLE},
    {"sep=|\n1.5|2|1\n-3|4|0\n", TABLE},
    {"the a\tthe b\tc\n1.5\t2\t1\n-3\t4\t0\n", TABLE},
    {"  1.5   2\t1\n -3 4 0 \n", TABLE},
    {"\"a,\n\"\"x\"\"\", \"b\" ,c\n\"1,5\",\" 2\",1\n-3,\u00a04 ,\"0\"\n", TABLE},
    {"Survey, 2024\nSecond line,,\n\na,b,c\n1.5,2,1\n,,\n# c, d\n-3,4,0\n", TABLE, NULL, "a title"},
    {",a,b,c,\n,1.5,2,1,\n,-3,4,0\n", TABLE},
    {",a,b,c\n0,1.5,2,1\n1,-3,4,0\n", TABLE, NULL, "name the rows"},
    {"a,,b,,c\n1.5,,2,,1\n-3,,4,,0\n", TABLE},
    {"# y,a,b\n1,1.5,2\n0,-3,4\n", TABLE, "{\"label\": \"y\"}"},
    {"id,a,b,t,c\nx,1.5,2,9:30,1\nz,-3,4,,0\n", TABLE, "{\"ignore\": [\"id\", 4]}"},
    {"0,1,2\n1.5,2,1\n-3,4,0\n", TABLE, "{\"header\": true}"},
    {"Sales\n2023,2024\n1,2\n", "2|1;", "{\"header\": true}"},
    {"7,8\n1.5,2,1\n-3,4,0\n", TABLE, "{\"skip\": 1}"},
    {"1,500;2;1\n-3;4;0\n", TABLE, "{\"decimal\": \",\"}"},
    {"1,500;2;1\n-3;4,0;0\n", TABLE},
    {"1.5:2:1\n-3:4:0\n", TABLE, "{\"delimiter\": \":\"}"},
    {"0,1,2\n3,4,5\n", "2|0 1;5|3 4;", "{\"header\": false}"},
    {"M,1,2\nB,3,4\n", "1|1 2;-1|3 4;", NULL, "B\\\" is -1"},

    {"1,500;2;1\n-3;4;0\n", "!f:1: \"1,500\" may have decimals or thousands"},
    {"a;b\n1.500;2\n", "!f:2: \"1.500\" may have decimals or thousands"},
    {"1,5;2\n2.5;1\n", "!f:2: column 1: \"2.5\" does not have this file's decimal mark"},
    {"0,1,2\n1.5,2,1\n", "!f:1: this line may be data or may number the columns"},
    {"a,b,c\nm,s,kg\n1,2,3\n", "!f:2: this line has no data, and line 1 may be the header"},
    {"a,b\n1,2,3\n", "!f:1: this line fills 2 fields, and the rows below it 3"},
    {"1,no\n1,2,no\n3,4,yes\n", "!f:1: this line fills 2 fields, and the rows below it 3"},
    {"a,b,c\nNA,NA,NA\n1,2,3\n", "!f:2: column 1 (\"a\"): \"NA\" is a missing"},
    {"NA,NA,NA\n1,2,3\n", "!f:1: column 1: \"NA\" is a missing"},
    {"a,b,c\n1,2,3\n4,,6\n", "!f:3: column 2 (\"b\"): a number is missing"},
    {",2,3\n4,5,6\n", "!f:1: column 1: a number is missing"},
    {"a,b,c\n<NA>,2,0\n1,3,1\n", "!f:2: column 1 (\"a\"): \"<NA>\" is a missing"},
    {"x,label\n1,yes\n2,<NA>\n3,yes\n", "!f:3: \"<NA>\" is a missing"},
    {"petal length,length,y\n1,2,3\n", "!did you mean \"length\"", "{\"label\": \"lenght\"}"},
    {"1,2,3\n#N/A,5,6\n", "!f:2: column 1: \"#N/A\" is a missing"},
    {"1,2,3\n4,5,6\n7,8", "!f:3: this row has 2 fields, and the others have 3 (this line has no"},
    {"1,2,3\n4,5,6\n7,8,9,1\n", "!f:3: this row has 4 fields"},
    {"a,b,c\n1,#DIV/0!,no\n1,2,yes\n", "!f:2: column 2 (\"b\"): \"#DIV/0!\" is not a number"},
    {"id,a,b\np,1,2\nq,3,4\nr,5,6\n", "!if this column is not the label, set"},
    {"id,a,y\nx,1,2\n", "!\"ignore\" leaves a column out"},
    {"a,price\n1,2\n", "!did you mean \"price\"", "{\"label\": \"prize\"}"},
    {"a,a\n1,2\n", "!two columns are named", "{\"label\": \"a\"}"},
    {"1,2\n", "!has no header", "{\"label\": \"a\"}"},
    {"1,2\n", "!position, from 1 to 2", "{\"label\": 0}"},
    {"1,no\n2,no\n", "!every label is \"no\"; text labels must be two; if this column is not"},
    {"a,b,c\n#DIV/0!,2,1\n-3,4,0\n", "!f:2: column 1 (\"a\"): \"#DIV/0!\" is not a number"},
    {"a,price\n1,$5\n2,$7\n", "!f:2: \"$5\" is not a number; write it without"},
    {"<html>Not found</html>\n", "!neither Matrix Market nor LIBSVM"},
};

#define ROW_NAMES "{\"row_names\": true}"

static const example row_name_examples[] = {
    {"\"x\" \"z\" \"y\"\n\"1\" 1 2 3\n", "3|1 2;", NULL, "name the rows"},
    {"\"a\" \"b\" \"c\"\n\"7\" 1.5 2 1\n\"3\" -3 4 0\n", TABLE, NULL, "column 4 (\\\"c"},
    {"\"y\",\"a\",\"b\"\n\"Mazda RX4\",1,1.5,2\n\"Datsun\",0,-3,4\n", TABLE},
    {"a\tb\tc\n1\t1.5\t2\t1\n2\t-3\t4\t0\n", TABLE},
    {"a b c\np 1.5 2 1\nq -3 4 0\n", TABLE},
    {"a b c\np 1.5 2 1\nq -3 4 0\n", TABLE, "{\"header\": true, \"label\": \"c\"}"},
    {"\"a\";\"b\";\"c\"\n\"1\";1,5;2;1\n\"2\";-3;4;0\n", TABLE},
    {"\"\",\"a\",\"b\",\"c\"\n\"1\",1.5,2,1\n\"2\",-3,4,0\n", TABLE},
    {"\"1\" 1.5 2 1\n\"2\" -3 4 0\n", TABLE, NULL, "name the rows"},
    {"\"a\" \"b\" \"c\"\n\"the \\\"p\\\"\" 1.5 2 1\n\"q\" -3 4 0\n", TABLE},
    {"a,b,c\n7,1.5,2,1\n3,-3,4,0\n", TABLE, ROW_NAMES},
    {"id,a,b,c\np,1.5,2,1\nq,-3,4,0\n", TABLE, ROW_NAMES},
    {"p,1.5,2,1\nq,-3,4,0\n", TABLE, ROW_NAMES},
    {"1 2 3\np 1.5 2 1\nq -3 4 0\n", TABLE, "{\"row_names\": true, \"header\": true}"},
    {",b,c\n1.5,2,1\n-3,4,0\n", TABLE, "{\"row_names\": false}"},
    {"\"1\",\"5\",\"0\"\n\"2\",\"6\",\"1\"\n", "0|1 5;1|2 6;"},

    {"a,b,c\n7,1.5,2,1\n3,-3,4,0\n",
     "!f:1: this line fills 3 fields, and the rows below it 4; if "
     "each row starts with its name, as from R's write.table, set \"row_names\": true"},
    {"a,b,c\n7,1.5,2,1\n3,-3,4,0\n", "!\"row_names\"", "{\"header\": true}"},
    {"a,b,\np,1,2\nq,3,4\n", "!this line fills 2"},
    {"a,b\nM,1,2\nB,3,4\nM,5,6\n", "!\"row_names\""},
    {"id,a,y\np,1,2\n", "!if it names the rows, set \"row_names\": true"},
    {"a b c\np 1.5 2 1\n", "!this line fills 3", "{\"row_names\": false}"},
};

#define INDICATORS "{\"indicators\": true}"
#define MISSING(rule) "{\"missing\": \"" rule "\"}"
#define BOTH(rule) "{\"indicators\": true, \"missing\": \"" rule "\"}"
#define GAPS "a,b,y\n1,NA,1\n,4,2\n5,8,3\n9,9,\n"
#define COLOURS "colour,a,y\nred,1,1\n?,2,2\nblue,.,3\nred,6,4\nred,3,5\n"

static const example encoding_examples[] = {
    {"a,colour,b,y\n1,red,2,7\n3,blue,4,8\n5,red,6,9\n", "7|1 0 1 2;8|3 1 0 4;9|5 0 1 6;",
     INDICATORS, "2 for column 2"},
    {"M,1,7\nF,2,8\nI,3,9\n", "7|0 0 1 1;8|1 0 0 2;9|0 1 0 3;", INDICATORS},
    {"t,y\na,1\nA,2\n\"a, b\",3\n", "1|1 0;2|1 0;3|0 1;", INDICATORS},
    {"ok,a,class\nTRUE,1,no\nFALSE,2,yes\n", "-1|0 1 1;1|1 0 2;", INDICATORS},
    {"age,y\n10-19,1\n20-29,2\n", "1|1 0;2|0 1;", INDICATORS},
    {"t,y\nNone,1\nsome,2\n", "1|1 0;2|0 1;", INDICATORS},
    {"doors,y\n10,1\n2,2\nmore,3\n2.0,4\n", "1|0 1 0;2|1 0 0;3|0 0 1;4|1 0 0;",
     "{\"indicators\": [\"doors\"]}"},
    {"p,x,s\ne,b,s\ne,x,y\n", "1|0 1 1 0;-1|1 0 1 0;-1|0 1 0 1;",
     "{\"indicators\": true, \"header\": false, \"label\": 1}"},
    {"a;class\nx;no\nz;yes\n", "-1|1 0;1|0 1;", "{\"indicators\": true, \"header\": true}"},
    {GAPS, "3|5 8;", MISSING("drop"), "missing value: 3 of 4"},
    {GAPS, "1|1 6;2|3 4;3|5 8;", MISSING("mean"), "column's mean: 2"},
    {GAPS, "1|1 0;2|0 4;3|5 8;", MISSING("zero"), "missing label: 1 of 4"},
    {"a,b,c\nm,s,\n1,2,3\n", "3|1 2;", "{\"header\": true, \"missing\": \"drop\"}"},
    {"1,inf,7\n", "!\"inf\" is a missing or infinite", INDICATORS},
    {",2,1\n4,5,0\n", "1|4 2;0|4 5;", MISSING("mean")},
    {",,2,1\n,4,5,0\n", "1|4 2;0|4 5;", MISSING("mean")},
    {"y,a,b\n1,2,\n3,4,\n5,6,7\n", "1|2 7;3|4 7;5|6 7;", MISSING("mean")},
    {"y,t,b\n1,p,\n3,q,4\n5,q,6\n", "1|1 0 5;3|0 1 4;5|0 1 6;", BOTH("mean")},
    {"t,y\np,NA\nq,1\nr,2\n", "1|1 0;2|0 1;", BOTH("drop")},
    {"id,a,y\n,1,2\nq,3,4\n", "2|1;4|3;", "{\"missing\": \"drop\", \"ignore\": [1]}"},
    {"\"a\" \"t\" \"y\"\n\"1\" NA \"p\" 1\n\"2\" 4 \"q r\" 2\n", "1|4 1 0;2|4 0 1;", BOTH("mean")},
    {"a,y\n1e308,1\n1e308,2\nNA,3\n", "1|1e+308;2|1e+308;3|1e+308;", MISSING("mean")},
    {COLOURS, "1|1 1;4|1 6;5|1 3;", BOTH("drop")},
    {COLOURS, "1|0 1 1;2|0.25 0.75 2;3|1 0 3;4|0 1 6;5|0 1 3;", BOTH("mean")},
    {COLOURS, "1|0 1 1;2|0 0 2;3|1 0 0;4|0 1 6;5|0 1 3;", BOTH("zero")},

    {"a,colour,y\n1,red,7\n",
     "!f:2: column 2 (\"colour\"): \"red\" is not a number; \"indicators\""},
    {"a,y\n\"1,070.5\",1\n\"2,000.0\",2\n", "1|1070.5;2|2000;", INDICATORS},
    {"a,y\n$5,1\n12%,2\n", "!\"$5\" is not a number; write it without", INDICATORS},
    {"1,red,7\n", "!\"indicators\""},
    {"sex,a,rings\nM,1,7\nF,2,8\nI,3,9\n", "!\"indicators\""},
    {"p,x,s\ne,b,s\n", "!\"indicators\" if all its columns are text"},
    {"p,x,s\ne,b,s\n", "!set \"header\"", INDICATORS},
    {"a,y\n1,1\n1O,2\n", "!f:3: column 1 (\"a\"): \"1O\" is not a number; the column has numbers",
     INDICATORS},
    {"a,y\n1,2\n", "!label: that column is also in \"indicators\"",
     "{\"indicators\": [2], \"label\": 2}"},
    {GAPS, "!f:2: column 2 (\"b\"): \"NA\" is a missing or infinite value; each must be a finite "
           "number; set \"missing\""},
    {"a,y\n1,2\n,3\n", "!set \"missing\""},
    {"a,y\n1,2\n3,4\n5,\n", "!\"missing\": \"drop\""},
    {"y,a,b\n1,2,\n3,4,\n5,6,7\n", "!set \"missing\""},
    {COLOURS, "!set \"missing\"", INDICATORS},
    {"a,y\n1,2\ninf,3\n", "!f:3: column 1 (\"a\"): \"inf\" is", MISSING("drop")},
    {"a,b,y\nNA,1,2\nNA,2,3\n", "!column 1 (\"a\") has no values", MISSING("mean")},
    {"a,b,y\nNA,1,2\n1,NA,3\n", "!every row has a missing value", MISSING("drop")},
    {"1 1:1\n", "!\"missing\" does not apply to a LIBSVM", MISSING("drop")},
};

#define FOUR "3|1 2;5|2 1;4|4 3;9|3 5;"
#define NUMBERED "1,1,2,3\n2,2,1,5\n3,4,3,4\n4,3,5,9\n"
#define NAMED ",x1,x2,y\na,1,2,3\nb,2,1,5\nc,4,3,4\nd,3,5,9\n"
#define BARE "1,2,3\n2,1,5\n4,3,4\n3,5,9\n"

static const example sample_examples[] = {
    {"rownames,x1,x2,y\n" NUMBERED, FOUR, NULL, "name the rows"},
    {"Obs,x1,x2,y\n" NUMBERED, FOUR, NULL, "name the rows"},
    {"Unnamed: 0,a,b,c\n7,1.5,2,1\n3,-3,4,0\n", TABLE},
    {"...1,a,b,c\n7,1.5,2,1\n3,-3,4,0\n", TABLE},
    {"ID,y,a,b\n1007,1,1.5,2\n1003,0,-3,4\n", TABLE},
    {",X,a,b,y\n1,0,1,2,3\n2,1,2,1,5\n3,2,4,3,4\n4,3,3,5,9\n", FOUR},
    {"t,a,b,y\n" NUMBERED, "3|1 1 2;5|2 2 1;4|3 4 3;9|4 3 5;", "{\"row_names\": false}"},
    {"x1,x2,x3,y\n" NUMBERED, "3|1 1 2;5|2 2 1;4|3 4 3;9|4 3 5;"},
    {"y,a,b,c\n" NUMBERED, "1|1 2 3;2|2 1 5;3|4 3 4;4|3 5 9;"},
    {NAMED "mean,2.5,2.75,5.25\nse,1,1,1\n", "!f:6: this row is named as a total"},
    {",,a,b,c\n0,0,1.5,2,1\n0,1,-3,4,0\n", TABLE},
    {"y,id,a,b\n1,17,1.5,2\n0,12,-3,4\n", TABLE},
    {"t,v\n1,5\n2,7\n3,6\n4,8\n", "5|1;7|2;6|3;8|4;"},
    {NUMBERED, "!f:1: column 1 counts the rows; set \"row_names\""},

    {NAMED "Total,10,11,21\n", FOUR, NULL, "sums up the others"},
    {NAMED "All,2.5,2.75,5.25\n\n", FOUR, NULL, "sums up the others"},
    {"n,a,b,y\n" NUMBERED "TOTAL,10,11,21\n", FOUR},
    {"t,y\np,1\nq,2\nTotal,3\n", "1|1 0;2|0 1;", INDICATORS},
    {BARE "10,11,21\n", FOUR, "{\"totals\": true}"},
    {BARE "10,11,21\n", FOUR "21|10 11;", "{\"totals\": false}"},
    {BARE "10,11,21\n", "!f:5: this row is the sum of those above it; set \"totals\""},
    {NAMED "Summe,10,11,21\n", "!f:6: this row is the sum"},
    {NAMED "Total,1,2,3\n", "!f:6: this row is named as a total, but does not add up"},
    {NAMED "Subtotal,10,11,21\ne,1,1,1\n", "!f:6: this row is named as a total; delete"},

    {"a,b,y\nm,s,kg\n" BARE, "!f:2: this line has no data, and line 1 may be the header"},
    {"a,b,y\nm,s,\n" BARE, "!f:2: this line has no data"},
    {"y,a\nm,s\n1,2\n", "!f:2: this line has no data"},
    {"a,b,y\nm,1,kg\n" BARE, "!f:2: \"m,1,kg\" is a line of text, such as units"},
    {"a,b,y\n" BARE "a,b,y\n" BARE, "!f:6: this line repeats the header"},
    {"a,b,y\n" BARE "\ufeffa,b,y\n" BARE, "!f:6: this line repeats the header"},
    {"a,b,y\n" BARE "Source: a survey, 2020\n",
     "!f:6: \"Source: a survey, 2020\" is a line of text"},
    {"a,b,y\n" BARE "Source: a survey,,\n", "!f:6: \"Source: a survey,,\" is a line of text"},
};

#define DECIMALS "0.942,-1.397,-0.38\n-0.68,0.371,0.736\n0.1,0.2,0.3\n"
#define MAY_BE_HEADINGS "!f:1: this line may be data or may number the columns; set \"header\""

static const example heading_examples[] = {
    {"\"400.0\",\"407.5\",\"415.0\"\n1.5,2,1\n-3,4,0\n", TABLE},
    {"\"400\" \"410\" \"420\"\n\"1\" 1.5 2 1\n\"2\" -3 4 0\n", TABLE},
    {"\"1,5\",\"2,0\",\"1,0\"\n-3,4,0\n", TABLE},
    {"1,2,3\n4,5,6\n7,8,9\n10,11,13\n", "3|1 2;6|4 5;9|7 8;13|10 11;"},
    {"2019,2020,2021\n" DECIMALS, MAY_BE_HEADINGS},
    {"2019,2020,2021\n100,5000,300\n4000,200,3000\n", MAY_BE_HEADINGS},
    {"415.5,407.5,400.0\n" DECIMALS, MAY_BE_HEADINGS},
    {"1,2,3\n" DECIMALS, MAY_BE_HEADINGS},
    {"400.5,410.5,420.5\n" DECIMALS "0.1,900.5,0.2\n", MAY_BE_HEADINGS},
    {"400,410,fat\n" DECIMALS, MAY_BE_HEADINGS},

    {"x,y,labels\n1.5,2,1\n-3,4,0\n", TABLE},
    {"x,y,class\n1.5,2,1\n-3,4,0\n", TABLE},
    {"outcome,x1,x2\n1,1.5,2\n0,-3,4\n", TABLE},
    {"y,x1,x2\n1,1.5,2\n0,-3,4\n", TABLE},
    {"V1,V2,V3\n1.5,2,1\n-3,4,0\n", TABLE},
    {"x,y,z,price\n1,2,3,100\n",
     "!the label may be column 2 (\"y\") or column 4 (\"price\"); set \"label\""},
    {"price,x1,x2\n1,2,3\n", "!set \"label\""},
    {"class,x,y\n1,2,3\n", "!set \"label\""},
    {"label,x,target\n1,2,3\n", "!set \"label\""},
    {"a,price,id\n1,2,3\n", "!set \"label\""},
};

static const example value_examples[] = {
    {"a,y\n\"1,250.25\",\"-2,000\"\n", "-2000|1250.25;"},
    {"a;y\n1.250,25;2.000\n", "2000|1250.25;"},
    {"1 250,25;1\u202f000\n1\u00a0250,25;2\n", "1000|1250.25;2|1250.25;"},
    {"a;y\n1'250.25;1.5\n", "1.5|1250.25;"},
    {"1,5 200,5\n2,5 300,5\n", "200.5|1.5;300.5|2.5;"},
    {"a;y\n0,5;2.000\n", "2000|0.5;", "{\"decimal\": \",\"}"},
    {"a;y\n0,5;2.000\n", "!if it has thousands, set \"decimal\""},
    {"a;y\n1;2\n1,25,0.5;2\n", "!is not a number"},

    {"g,y\nRed,1\nred,2\nRED ,3\nblue,4\n", "1|0 1;2|0 1;3|0 1;4|1 0;", INDICATORS},
    {"g,y\nEU,1\nNA,2\nAS,7\n", "1|0 1 0;2|0 0 1;7|1 0 0;", INDICATORS, "NA is a code"},
    {"g,y\nEU,1\nNA,2\n,7\n", "1|1 0;2|0 1;", BOTH("drop")},
    {"g,y\n\"EU\",1\n\"NA\",2\nNA,7\n", "1|1 0;2|0 1;", BOTH("drop")},
    {"g,y\nNO,1\nYES,2\nNA,7\n", "1|1 0;2|0 1;", BOTH("drop")},
};

static const example foreign_examples[] = {
    {"A title                                                                 KEY\n"
     "             3             1             1             1\n"
     "RSA                        2             2             2             0\n"
     "(26I3)          (40I2)          (3E25.16)\n  1  2  3\n 1 2\n  1.0E+00  2.0E+00\n",
     "!it is a Rutherford-Boeing (Harwell-Boeing) file; download"},
    {"# Created by Octave 7.3.0\n# name: X\n# type: matrix\n# rows: 1\n# columns: 2\n 1 2\n\n\n"
     "# name: y\n# type: matrix\n# rows: 1\n# columns: 2\n 3 4\n",
     "!Octave's own text format; save it again"},
    {"<?xml version=\"1.0\"?>\n<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">\n",
     "!a spreadsheet"},
};

static void matrix_market_texts(void **state)
{
    check_examples(*state, CDLAB_ROLE_MATRIX, market_examples, LENGTH(market_examples));
}

static void libsvm_texts(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, libsvm_examples, LENGTH(libsvm_examples));
}

static void csv_texts(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, csv_examples, LENGTH(csv_examples));
}

static void rows_may_have_names(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, row_name_examples, LENGTH(row_name_examples));
}

static void text_and_gaps_become_numbers_on_request(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, encoding_examples, LENGTH(encoding_examples));
}

static void row_numbers_totals_and_footnotes_are_no_data(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, sample_examples, LENGTH(sample_examples));
}

static void headings_and_labels_are_plain_or_refused(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, heading_examples, LENGTH(heading_examples));
}

static void values_are_read_as_people_write_them(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, value_examples, LENGTH(value_examples));
}

static void other_formats_of_text_are_refused_by_name(void **state)
{
    check_examples(*state, CDLAB_ROLE_DATA, foreign_examples, LENGTH(foreign_examples));
    check_examples(*state, CDLAB_ROLE_MATRIX, foreign_examples, LENGTH(foreign_examples));
}

static cdlab_source parsed(cdlab_pool *pool, const char *text)
{
    cdlab_error error;
    cdlab_source source = {.facts = pool_object(pool)};
    const cdlab_role role = strstr(text, "MatrixMarket") ? CDLAB_ROLE_MATRIX : CDLAB_ROLE_DATA;
    assert_ok(formats_parse(pool, "f", text, role, NULL, &source, &error), &error);
    return source;
}

static void random_matrices_come_back_exactly_from_every_format(void **state)
{
    enum { ROWS = 23, COLUMNS = 11 };
    for (int tenths = 2; tenths <= 8; tenths += 6) {
        cdlab_error error;
        const cdlab_matrix a =
            random_matrix(*state, ROWS, COLUMNS, tenths / 10.0, (uint64_t)tenths);
        draft *libsvm = draft_create(*state, &error), *csv = draft_create(*state, &error);
        draft *market = draft_create(*state, &error);
        fprintf(market->stream, "%s%d %d %d\n", GENERAL, ROWS, COLUMNS, ROWS * COLUMNS);
        for (int i = 0; i < ROWS; i++) {
            fprintf(libsvm->stream, "%d", i);
            for (int j = 0; j < COLUMNS; j++) {
                const double value = a.values[i + ROWS * j];
                fprintf(libsvm->stream, " %d:%.17g", j + 1, value);
                fprintf(csv->stream, "%.18e,", value);
                fprintf(market->stream, "%d %d %.40f\n", i + 1, j + 1, value);
            }
            fprintf(libsvm->stream, "\n");
            fprintf(csv->stream, "%d\n", i);
        }
        draft *const texts[] = {libsvm, csv, market};
        for (size_t k = 0; k < LENGTH(texts); k++) {
            const cdlab_source source = parsed(*state, draft_text(texts[k]));
            const bool dense = tenths > 5 && texts[k] != market;
            assert_int_equal(source.matrix.storage, dense ? CDLAB_DENSE : CDLAB_SPARSE);
            const double *values = matrix_to_dense(*state, &source.matrix);
            for (int at = 0; at < ROWS * COLUMNS; at++)
                assert_near(values[at], a.values[at], 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(matrix_market_texts),
                                       TEST(libsvm_texts),
                                       TEST(csv_texts),
                                       TEST(rows_may_have_names),
                                       TEST(text_and_gaps_become_numbers_on_request),
                                       TEST(row_numbers_totals_and_footnotes_are_no_data),
                                       TEST(headings_and_labels_are_plain_or_refused),
                                       TEST(values_are_read_as_people_write_them),
                                       TEST(other_formats_of_text_are_refused_by_name),
                                       TEST(random_matrices_come_back_exactly_from_every_format)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
