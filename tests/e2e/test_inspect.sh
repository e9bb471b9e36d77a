#!/usr/bin/env bash
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# matrix BANNER-WORDS LINE...
matrix() {
    echo "%%MatrixMarket matrix $1" >a.mtx
    printf '%s\n' "${@:2}" >>a.mtx
}

# inspected FILE FILTER
inspected() {
    exits 0 "$CDLAB" inspect "$1" --json
    holds "$2" output
}

test_a_data_set() {
    printf '2 1:3 4:0\n7\n2 3:4\n' >'mes données'
    inspected 'mes données' '[.rows, .columns, .nonzeros, .empty_rows, .empty_columns] == [3, 4, 2, 1, 2]
        and .frobenius_norm == 5 and .labels == [{value: 2, count: 2}, {value: 7, count: 1}]'
    exits 0 "$CDLAB" inspect 'mes données' --set features=9
    says 'a 3 x 9 data set'
    exits 2 "$CDLAB" inspect 'mes données' --set feature=9
    says 'did you mean "features"'
}

# With a unit diagonal and -1/2 beside it, mu = 1/2, rho(C) = 1/4 and rho(R) = (1 - mu/2)^2.
test_a_definite_matrix_gets_a_prediction() {
    matrix 'array real symmetric' '2 2' 2 -1 2
    inspected a.mtx '.m_matrix and (.eigenvalue_multiple | not) and
        ([.mu - 0.5, .rho_cyclic - 0.25, .rho_random - 0.5625, .eigenvalue - 3] | map(fabs) | max < 1e-9)'
    local prediction
    prediction=$(jq -r .prediction output)
    exits 0 "$CDLAB" inspect a.mtx
    says "$prediction"
}

test_any_other_matrix_is_described() {
    matrix 'array real general' '2 2' 1 2 3 4
    inspected a.mtx '.symmetric == false and .positive_definite == false and .mu == null'
    says 'entry (2, 1) is 2'
    matrix 'array real symmetric' '2 2' 1 2 1
    inspected a.mtx '.symmetric and .positive_definite == false and .mu == null'
    matrix 'coordinate pattern general' '2 3 1' '1 3'
    inspected a.mtx '.symmetric == false'
    matrix 'array real general' '1 1' 4
    inspected a.mtx '.positive_definite and .eigenvalue == 4'
    matrix 'coordinate real general' '3 3 0'
    inspected a.mtx '.nonzeros == 0 and .positive_definite == false'
}

# Two equal blocks, in a matrix too large for LAPACK to be used.
test_a_double_eigenvalue_is_found_in_a_large_matrix() {
    matrix 'coordinate real symmetric' '4000 4000 4000'
    awk 'BEGIN { for (i = 1; i <= 4000; i++) print i, i, i % 2000 ? 1 + i % 2000 / 2000 : 3 }' >>a.mtx
    inspected a.mtx '.eigenvalue_multiple and (.eigenvalue - 3 | fabs) < 1e-9'
}

test_a_suitesparse_archive() {
    mkdir m
    matrix 'array real general' '2 1' 1 1 && mv a.mtx m/m_b.mtx
    matrix 'array real general' '2 2' 1 0 0 1 && mv a.mtx m/m.mtx
    tar czf m.tar.gz m/m_b.mtx m/m.mtx
    inspected m.tar.gz '.columns == 2'
    head -c -9 m.tar.gz >cut.tar.gz
    exits 2 "$CDLAB" inspect cut.tar.gz
    says truncated
}

test_absurd_sizes_are_bad_input() {
    matrix 'coordinate real general' '1000000 1000000 1000000000000' '1 1 1'
    exits 2 "$CDLAB" inspect a.mtx
    says 'a.mtx:2: '
    printf '1 1:1\n-1 2000000000:1\n' >wide
    exits 2 "$CDLAB" inspect wide
    says 'wide:2: index 2000000000 is too large'
}

test_one_data_set_in_three_forms_gives_one_optimum() {
    printf '1 1:0.5 2:2\n-1 2:1250.5\n1 1:-3\n-1 1:1 2:1\n' >plain
    xz <plain >packed.xz || skip 'xz is not installed'
    printf 'Résultats;;\r\n\r\nétat;a;b\r\noui;0,5;2\r\nnon;0;1250,5\r\noui;-3;0\r\nnon;1;1\r\n' |
        iconv -f UTF-8 -t UTF-16 >'saved sheet.csv'
    echo '{"problem": {"kind": "logistic", "ridge": 0.1, "data": {"each": ["plain", "packed",
        {"file": "saved sheet.csv", "label": "état"}]}}, "methods": []}' >spec.json
    exits 0 "$CDLAB" run spec.json --out out
    holds '[.cases[].facts.optimum] | length == 3 and min > 0 and max - min < 1e-14' out/spec/summary.json
}

test_real_matrices() {
    real_data gr_30_30.mtx
    inspected "$DATA" '.nonzeros == 7744 and .m_matrix and .eigenvalue_multiple and
        ([.mu - 7.6828529909e-3, .rho_cyclic - 0.984703078126, .rho_random - 0.992346552146]
         | map(fabs) | max < 1e-10)'
    real_data ani1.mtx
    inspected "$DATA" '.symmetric'
    real_data can_24.mtx
    inspected "$DATA" '.nonzeros == 160 and .positive_definite == false'
}

test_real_data_sets() {
    real_data w1a
    inspected "$DATA" '[.rows, .columns, .nonzeros, .empty_rows, .empty_columns] == [2477, 300, 28410, 207, 10]'
    real_data heart
    inspected "$DATA" '.nonzeros == 2636 and .storage == "dense"'
}

run_tests
