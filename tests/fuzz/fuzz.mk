# Each tests/fuzz/fuzz_NAME.c is a libFuzzer target that starts from tests/fuzz/seeds/NAME and
# tests/files/NAME. What it learns, and any input that breaks it, stays under $(BUILD)/fuzz.

FUZZ_SECONDS ?= 30
FUZZ_LIMIT = -max_total_time=$(FUZZ_SECONDS)
FUZZERS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard $(patsubst %,tests/fuzz/fuzz_*%*.c,$(or $(ONLY),*))))

.PHONY: fuzz fuzz-each
fuzz: ## fuzz the parsers, with clang: FUZZ_SECONDS=30 each, ONLY=part-of-a-name
	@$(MAKE) --no-print-directory CC=clang BUILD=$(BUILD)/fuzz CFLAGS='-O1 -g' \
	    SANITIZE=fuzzer-no-link,address,undefined fuzz-each

fuzz-each: $(addprefix fuzz/,$(FUZZERS))

REPLACED := machine_has_room
$(BUILD)/fuzz_protocol: REPLACED += child_write child_read child_read_line child_fail

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/target.o $(SUPPORT) $(DRIVERS) $(LIBRARY)
	$(LINK) -fsanitize=fuzzer $(REPLACED:%=-Wl,--wrap=%) -o $@ $^ $(LIBS) $(or $(TEST_LIBS),-lcmocka)

fuzz/%: $(BUILD)/fuzz_% FORCE
	@mkdir -p $(BUILD)/corpus/$*
	@FUZZ_FOLDER=$(BUILD)/scratch $< $(FUZZ_LIMIT) -max_len=4096 -timeout=10 \
	    -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* \
	    $(wildcard tests/fuzz/seeds/$* tests/files/$*) \
	    >$(BUILD)/$*.log 2>&1 || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"
