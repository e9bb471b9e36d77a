# `make help` lists the targets. Needs GNU make 3.81, which macOS has, and GCC or Clang.

BUILD   ?= build
PROFILE ?= standard
OUT     ?= results
PREFIX  ?= /usr/local
DATADIR  = $(PREFIX)/share/cdlab
CFLAGS  ?= -O2 -g

VERSION := $(shell sed -n 's/^.define CDLAB_VERSION "\(.*\)"/\1/p' core/cdlab.h)
MAJOR   := $(firstword $(subst ., ,$(VERSION)))
COMMA   := ,
quoted   = '$(subst ','\'',$(1))'

# ---- The system --------------------------------------------------------------------------------

# core/configure.sh finds the libraries, unless LIBRARY_CFLAGS and LIBRARY_LIBS are given. `install`
# keeps what the build found, because sudo drops the environment that led to it.
GOALS := $(filter-out help clean dist uninstall format configure,$(or $(MAKECMDGOALS),all))
GIVEN := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
ifneq ($(and $(GOALS),$(filter undefined,$(origin LIBRARY_LIBS))),)
CONFIG := $(BUILD)/config.mk
ifneq ($(GOALS) $(wildcard $(CONFIG)),install $(CONFIG))
ifneq ($(shell env $(foreach name,$(GIVEN),$(call quoted,$(name)=$($(name)))) \
               bash core/configure.sh $(CONFIG) || echo failed),)
$(error cannot build until that is put right)
endif
endif
include $(CONFIG)
endif

TARGET := $(shell $(CC) -dumpmachine 2>/dev/null)

# linalg/kernels/isa.c must test for every extension that is named here.
ISAS := portable
ifneq ($(filter x86_64-% amd64-%,$(TARGET)),)
ISAS       += avx2 avx512
ISA_avx2   := -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
ISA_avx512 := $(ISA_avx2) -mavx512f -mavx512dq -mavx512vl -mavx512bw
else ifneq ($(filter aarch64-% arm64-%,$(TARGET)),)
ISAS     += neon
ISA_neon := -DWITH_NEON
endif

ifneq ($(findstring darwin,$(TARGET))$(findstring macos,$(TARGET)),)
SHARED   := libcdlab.dylib
SONAME   := libcdlab.$(MAJOR).dylib
RELEASE  := libcdlab.$(VERSION).dylib
AS_SHARED := -dynamiclib -install_name @rpath/$(SONAME)
LOCALISE := true # Apple's `ld -r` has done it
FEATURES := -D_DARWIN_C_SOURCE
else
SHARED   := libcdlab.so
SONAME   := libcdlab.so.$(MAJOR)
RELEASE  := libcdlab.so.$(VERSION)
AS_SHARED := -shared -Wl,-soname,$(SONAME) -Wl,-Bsymbolic-functions
OBJCOPY  ?= $(shell $(CC) -print-prog-name=objcopy)
LOCALISE  = $(OBJCOPY) --localize-hidden
FEATURES := -D_GNU_SOURCE
LOADER   := -ldl
endif

# ---- Flags and files ---------------------------------------------------------------------------

# No -ffast-math, which removes NaN checks, and no -march=native, which ties the program to one
# processor. Contraction is off so that the compiler's choice of FMAs cannot change a result.
LANGUAGE := -std=c11 $(FEATURES) -Icore -pthread $(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS))
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
            -Wno-missing-field-initializers -Wno-overlength-strings $(if $(WERROR),-Werror)
SANITIZER := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE   = $(CC) $(LANGUAGE) $(WARNINGS) -fPIC -fvisibility=hidden -ffp-contract=off \
            -fno-math-errno $(SANITIZER) $(CPPFLAGS) $(OWN_FLAGS) $(CFLAGS) -MMD -MP
LINK      = $(CC) $(SANITIZER) $(CFLAGS) $(LDFLAGS)
LIBS     := $(LIBRARY_LIBS) $(LDLIBS) -pthread $(LOADER) -lm

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out %.simd.c,$(1))) \
          $(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/%.$(isa).o,$(filter %.simd.c,$(1))))
checksum = $(shell bash core/store/code_hash.sh $(1))

COMMAND := $(call objects,experiments/main.c core/base/os/startup.c)
LIBRARY := $(filter-out $(COMMAND),$(call objects,$(call sources,core))) $(BUILD)/provenance.o
DRIVERS := $(filter-out $(COMMAND),$(call objects,$(wildcard experiments/*.c experiments/*/*.c)))
SUPPORT := $(call objects,$(wildcard tests/support/*.c))
UNITS   := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
BENCHES := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/bench/bench_*.c))

.PHONY: all help configure reproduce plots data test bench lint format schema install uninstall dist clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/cdlab $(BUILD)/libcdlab.a $(BUILD)/$(SHARED) ## build the command and the library

help: ## show this list
	@awk -F ':.*## ' '/^[a-z]*:.*## / { printf "%-12s%s\n", $$1, $$2 }' Makefile $(wildcard tests/*/*.mk)

configure: ## look for the libraries again, after installing one
	@bash core/configure.sh $(BUILD)/config.mk --again

# ---- Building ----------------------------------------------------------------------------------

$(BUILD)/cdlab: $(COMMAND) $(DRIVERS) $(LIBRARY)
	$(LINK) -o $@ $^ $(LIBS)

# One object in which all but the public names are local, so that none can clash with a user's.
$(BUILD)/libcdlab.a: $(DRIVERS) $(LIBRARY)
	$(CC) -r -nostdlib -o $(BUILD)/libcdlab.o $^
	$(LOCALISE) $(BUILD)/libcdlab.o
	$(AR) rcs $@ $(BUILD)/libcdlab.o

$(BUILD)/$(SHARED): $(DRIVERS) $(LIBRARY)
	$(LINK) $(AS_SHARED) -o $@ $^ $(LIBS)
	ln -sf $(SHARED) $(BUILD)/$(SONAME)

$(BUILD)/%.o: %.c $(CONFIG)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

define kernel_rule
$$(BUILD)/%.$(1).o: %.simd.c $$(CONFIG)
	@mkdir -p $$(@D)
	$$(COMPILE) $$(ISA_$(1)) -DISA_SUFFIX=_$(1) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# Stored runs are keyed by the code that can change a number: a driver's is all of its folder.
$(DRIVERS): OWN_FLAGS = -DDRIVER_REVISION='"$(call checksum,$(wildcard $(<D)/*.[ch]))"'
$(foreach object,$(DRIVERS),$(eval $(object): $(wildcard $(dir $(object:$(BUILD)/%=%))*.[ch])))

COMMIT := $(shell cat .commit 2>/dev/null || git describe --always --dirty 2>/dev/null || echo unknown)

$(BUILD)/provenance.c: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' '#include "base/provenance.h"' \
	    'const build_facts this_build = {"$(call checksum,)", "$(COMMIT)",' \
	    '    "$(shell $(CC) --version 2>/dev/null | head -n 1)",' \
	    '    "$(if $(filter install,$(MAKECMDGOALS)),$(DATADIR),$(CURDIR))"};' >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/provenance.o: $(BUILD)/provenance.c
	$(COMPILE) -c -o $@ $<

-include $(shell find $(addprefix $(BUILD)/,core experiments tests docs) -name '*.d' 2>/dev/null)

clean: ## remove what was built; results and data stay
	rm -rf $(BUILD)

# ---- Using -------------------------------------------------------------------------------------

STYLE_OPTIONS = $(if $(STYLE),--style '$(STYLE)')

reproduce: $(BUILD)/cdlab ## run the papers: PROFILE=smoke|standard|paper ONLY=hubbard SLURM=8
	@$(BUILD)/cdlab reproduce $(ONLY) --profile $(PROFILE) --out '$(OUT)' $(STYLE_OPTIONS) \
	    $(if $(SLURM),--slurm $(SLURM) -- $(SBATCH))

plots: $(BUILD)/cdlab ## redraw from the stored runs; STYLE=slides draws each figure once more
	@$(BUILD)/cdlab plot '$(OUT)' $(STYLE_OPTIONS)

data: $(BUILD)/cdlab ## download the papers' data sets into data/: ONLY=a1a
	@$(BUILD)/cdlab data $(ONLY)

# ---- Checking ----------------------------------------------------------------------------------

# cmocka 2 deprecates assertions whose successors cmocka 1 lacks.
$(BUILD)/tests/%.o: OWN_FLAGS = -Itests -Wno-unused-parameter -Wno-deprecated-declarations

$(UNITS): %: %.o $(SUPPORT) $(DRIVERS) $(LIBRARY)
	$(LINK) -o $@ $^ $(LIBS) $(or $(TEST_LIBS),-lcmocka)

$(BENCHES): %: %.o $(BUILD)/tests/bench/measure.o $(DRIVERS) $(LIBRARY)
	$(LINK) -o $@ $^ $(LIBS) $(PEER_LIBS)

PROGRAMS_UNDER_TEST := $(addprefix $(BUILD)/,tests/e2e/faulty $(addprefix docs/examples/add_,loss penalty pick step))

$(PROGRAMS_UNDER_TEST): %: %.o $(BUILD)/libcdlab.a
	$(LINK) -o $@ $^ $(LIBS)

# Of a list of files, those whose paths hold a word of ONLY.
chosen = $(if $(ONLY),$(foreach file,$(1),$(if $(strip $(foreach word,$(ONLY),$(findstring $(word),$(file)))),$(file))),$(1))
TESTS := $(call chosen,$(sort $(wildcard tests/e2e/test_*.sh)) $(sort $(wildcard tests/unit/test_*.c)))
TESTED := $(patsubst %.c,$(BUILD)/%,$(filter %.c,$(TESTS))) \
          $(if $(filter %.sh,$(TESTS)),all $(PROGRAMS_UNDER_TEST))

test: $(TESTED) ## unit and end-to-end tests: ONLY=part-of-a-name
	@BUILD=$(BUILD) SANITIZE=$(SANITIZE) bash tests/run.sh $(ONLY)

bench: $(BUILD)/cdlab $(call chosen,$(BENCHES)) ## speed against limits and peers: ONLY=part-of-a-name
	@BUILD=$(BUILD) bash tests/bench/run.sh $(ONLY)

FILES ?= $(sort $(shell find core experiments tests docs -name '*.[ch]' ! -path 'tests/releases/*'))
SCRIPTS = $(wildcard run_all.sh .ci/run) $(shell find .ci core experiments tests docs -name '*.sh' -o -name '*.bash')

lint: $(patsubst %,tidy/%,$(filter %.c,$(FILES))) ## clang-format, clang-tidy and shellcheck
	clang-format --dry-run --Werror $(FILES)
	shellcheck -x $(SCRIPTS)

tidy/%: FORCE
	@clang-tidy --quiet $* -- $(LANGUAGE) -Itests -DDRIVER_REVISION='""' \
	    $(if $(filter %.simd.c,$*),$(ISA_$(word 2,$(ISAS))) -DISA_SUFFIX=_$(word 2,$(ISAS))) \
	    -Xclang -analyzer-config -Xclang max-nodes=20000 2>/dev/null

format: ## apply clang-format
	clang-format -i $(FILES)

schema: $(BUILD)/cdlab ## rewrite docs/spec.schema.json after a change to any parameter
	$(BUILD)/cdlab list --schema >docs/spec.schema.json

include $(wildcard tests/*/*.mk)

# ---- Shipping ----------------------------------------------------------------------------------

ROOT    = $(DESTDIR)$(PREFIX)
SHIPPED = $(shell find experiments plots -type f ! -name '*.[ch]' ! -name '*.pyc')

# Each is SOURCE:PLACE, with the place under PREFIX.
PROGRAMS = $(BUILD)/cdlab:bin/cdlab $(BUILD)/$(SHARED):lib/$(RELEASE)
OTHERS   = $(BUILD)/libcdlab.a:lib/libcdlab.a $(BUILD)/cdlab.pc:lib/pkgconfig/cdlab.pc \
           core/cdlab.h:include/cdlab.h docs/cdlab.1:share/man/man1/cdlab.1 \
           docs/spec.schema.json:share/cdlab/spec.schema.json \
           $(addsuffix :share/bash-completion/completions/cdlab,$(wildcard docs/completion/cdlab.bash)) \
           $(addsuffix :share/zsh/site-functions/_cdlab,$(wildcard docs/completion/_cdlab)) \
           $(foreach file,$(SHIPPED),$(file):share/cdlab/$(file))
copy = for pair in $(2); do place='$(ROOT)'/$${pair\#*:}; \
       install -d "$${place%/*}" && install -m $(1) "$${pair%%:*}" "$$place" || exit; done

$(BUILD)/cdlab.pc: FORCE
	@mkdir -p $(@D) && rm -f $@
	@printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$${prefix}/lib' 'Name: cdlab' 'Version: $(VERSION)' \
	    'Description: Coordinate descent methods and their harness' \
	    'Cflags: -I$${prefix}/include' 'Libs.private: $(LIBS)' \
	    'Libs: -L$${libdir} $(if $(filter /usr,$(PREFIX)),,-Wl$(COMMA)-rpath$(COMMA)$${libdir} )-lcdlab -lm' >$@

install: all $(BUILD)/cdlab.pc ## install under PREFIX (/usr/local), inside DESTDIR if that is set
	@$(call copy,755,$(PROGRAMS))
	@$(call copy,644,$(OTHERS))
	@ln -sf $(RELEASE) '$(ROOT)/lib/$(SONAME)'
	@ln -sf $(SONAME) '$(ROOT)/lib/$(SHARED)'
	@echo 'Installed $(ROOT)/bin/cdlab.'

uninstall: ## undo install
	@for pair in $(PROGRAMS) $(OTHERS); do rm -f '$(ROOT)'/"$${pair#*:}"; done
	rm -f '$(ROOT)/lib/$(SONAME)' '$(ROOT)/lib/$(SHARED)'
	rm -rf '$(DESTDIR)$(DATADIR)'

RELEASED := Makefile run_all.sh README.md LICENSE $(wildcard CITATION.cff CHANGELOG.md) .ci \
            .clang-format .clang-tidy .gitignore core experiments plots tests docs
STAGE    := $(BUILD)/cdlab-$(VERSION)

dist: ## make build/cdlab-VERSION.tar.gz
	rm -rf $(STAGE) && mkdir -p $(STAGE) && cp -pRP $(RELEASED) $(STAGE)
	echo '$(COMMIT)' >$(STAGE)/.commit
	COPYFILE_DISABLE=1 tar -czf $(STAGE).tar.gz --exclude __pycache__ -C $(BUILD) $(notdir $(STAGE))
	rm -rf $(STAGE)
