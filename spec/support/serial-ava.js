// Stands in for `ava` in the bundled specs. The fake clock is global, so the tests of one file must take turns. AVA's own
// `serial` setting would do that, but it also runs only one file at a time.
import test from 'ava';

export default test.serial;
