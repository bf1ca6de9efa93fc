# Each target first installs what it needs and the machine lacks, and says so (dev/setup.sh).

# The installed package and cargo's build stay inside the checkout, so that several worktrees can work at once.
export COHORTCAST_LIBRARY := $(CURDIR)/.r-lib
export COHORTCAST_TARGET_DIR := $(CURDIR)/src/rust/target
export R_LIBS := $(COHORTCAST_LIBRARY)$(if $(R_LIBS),:$(R_LIBS))
export PATH := $(PATH):$(HOME)/.cargo/bin

# Through R, cargo sees the variables that it sees during an install, and so does not rebuild extendr.
CARGO = cd src/rust && R CMD cargo
SETUP = sh dev/setup.sh

# Benchmarks need the byte code that users get; the rest is quicker without.
INSTALL_FLAGS = --no-byte-compile
bench: INSTALL_FLAGS =

# With a larger heap from the start, R collects garbage less often. That saves a third of the time of these jobs.
test-r lint-r check: export R_NSIZE = 4000k
test-r lint-r check: export R_VSIZE = 300M

.PHONY: help setup demo install test test-engine test-r test-current document lint lint-rust lint-r check release release-check site bench clean
.NOTPARALLEL:

help:
	@echo "make demo       project Sweden to 2043 and draw its pyramid"
	@echo "make test       run the engine's and the package's tests; FILTER=life-table runs one R test file"
	@echo "make test-current  run the R tests and R CMD check --as-cran on today's R, in a chroot; takes FILTER too"
	@echo "make install    install the package into .r-lib"
	@echo "make document   regenerate R/extendr-wrappers.R, NAMESPACE and man"
	@echo "make lint       run rustfmt, clippy and lintr, and check the help pages and their index"
	@echo "make check      build the source package and run R CMD check on it"
	@echo "make release    build the source package with its crates, to install without a network"
	@echo "make release-check  build that package and run R CMD check --as-cran on it, offline"
	@echo "make site       build the website into site"
	@echo "make bench      print the benchmarks' ratios; ONLY=projection runs one file of bench"
	@echo "make setup      install all that test, document, lint and check need"
	@echo "make clean      remove what was built"

setup:
	@$(SETUP) test document lint-r lint-rust check browser

demo: install
	@Rscript dev/demo.R

install:
	@$(SETUP)
	@R CMD INSTALL --library="$$COHORTCAST_LIBRARY" $(INSTALL_FLAGS) .

test: $(if $(FILTER),,test-engine) test-r

test-engine:
	@$(SETUP)
	@$(CARGO) test --locked --workspace --exclude cohortcast --no-fail-fast --quiet

test-r: install
	@$(SETUP) test
	@Rscript $(if $(FILTER),dev/test.R "$(FILTER)",dev/test-all.R)

test-current:
	@$(SETUP) test-current
	@sh dev/current-r.sh sh dev/test-current.sh "$(FILTER)"

# The library is built without installing, which a stale NAMESPACE or stale wrappers would stop.
document:
	@$(SETUP) document
	@cd src && R CMD SHLIB -o cohortcast.so entrypoint.c
	@Rscript dev/wrappers.R
	@Rscript dev/document.R

lint: lint-rust lint-r

lint-rust:
	@$(SETUP) lint-rust
	@$(CARGO) fmt --all --check
	@$(CARGO) clippy --locked --workspace --all-targets -- --deny warnings
	@$(CARGO) check --locked --workspace

# lintr looks names up in the installed package.
lint-r: install
	@$(SETUP) lint-r
	@Rscript dev/lint.R
	@Rscript dev/lint-help.R

check:
	@$(SETUP) test check
	@sh dev/check.sh

release:
	@$(SETUP) test check release
	@sh dev/release.sh

release-check: release
	@$(SETUP) release-check
	@sh dev/release-check.sh $(FLAGS)

site: install
	@$(SETUP) test site
	@Rscript dev/site.R

bench: install
	@$(SETUP) test
	@Rscript bench/tools/run.R $(ONLY)

clean:
	sh cleanup
	rm -rf src/rust/target .r-lib/cohortcast .r-lib/00LOCK-cohortcast sweden-pyramid.png site cohortcast_*.tar.gz cohortcast.Rcheck
