# PG_CONFIG names the PostgreSQL to build for. DESTDIR is honoured by `install`.
export PG_CONFIG DESTDIR

# The PostgreSQL version for `docker` and `docker-deb`.
PG_MAJOR ?= 18

.PHONY: all install demo psql test test-all test-asserts test-pgrx test-slow lint bench fuzz
.PHONY: test-core bench-scale deb docker docker-deb clean

all:
	@scripts/setup build
	@scripts/build

install:
	@scripts/setup build
	@scripts/install

demo:
	@scripts/setup build
	@scripts/demo report

psql:
	@scripts/setup build
	@scripts/demo prompt

test: test-core
	@scripts/test $(ARGS)

test-core:
	@scripts/setup test
	cargo test --locked --no-default-features --target-dir target/core --lib --tests

test-all:
	@SERVERS=all $(MAKE) --no-print-directory test

test-asserts:
	@scripts/setup test
	@SERVERS=asserts HOTSPOT_SETTINGS=geqo_threshold=2 scripts/test $(ARGS)

test-pgrx:
	@scripts/setup test
	@SERVERS=pgrx scripts/test $(ARGS)

test-slow:
	@scripts/setup test
	@scripts/test -m slow $(ARGS)

lint:
	@scripts/setup test
	@scripts/lint

bench:
	@scripts/setup bench
	@scripts/bench run $(ARGS)

bench-scale:
	@scripts/setup bench
	@scripts/bench scale $(ARGS)

fuzz:
	@scripts/fuzz $(ARGS)

deb:
	@scripts/setup build
	@scripts/deb

docker:
	docker build --build-arg PG_MAJOR=$(PG_MAJOR) --tag hotspot:pg$(PG_MAJOR) .

docker-deb:
	docker build --build-arg PG_MAJOR=$(PG_MAJOR) --target package --output target .

clean:
	rm -rf target fuzz/target
