// node .tools/install.js lint|neighbours
// Installs the packages of .tools/lint/ or .tools/neighbours/, unless they are there already. Each is then linked into the
// project's node_modules, so that specs and settings find it as they find any other package.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';

const folder = join(import.meta.dirname, process.argv[2]);
const ownModules = join(folder, 'node_modules');
const projectModules = join(import.meta.dirname, '../node_modules');
const read = path => readFileSync(path, 'utf8');
const lock = read(join(folder, 'package-lock.json'));
const { packages } = JSON.parse(lock);

/** An `npm install` in the project removes the links, and with them some of the packages that they lead to. */
const isWhole = () =>
  Object.entries(packages).every(([path, { optional }]) => optional || existsSync(join(folder, path)));

function install() {
  const installedLock = join(ownModules, '.installed-lock.json');
  if (existsSync(installedLock) && read(installedLock) === lock && isWhole()) return;
  execSync('npm ci --include=dev --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
  writeFileSync(installedLock, lock);
}

function linkPackage(name) {
  const link = join(projectModules, name);
  if (existsSync(link)) return;
  rmSync(link, { force: true }); // A link that leads nowhere, since the checkout was moved.
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(join(ownModules, name), link, 'junction');
}

/** npm's launchers name their package by a relative path, so a copy beside the link works too. */
function copyLaunchers(commands) {
  for (const launcher of readdirSync(join(ownModules, '.bin'))) {
    const copy = join(projectModules, '.bin', launcher);
    if (commands.includes(parse(launcher).name) && !existsSync(copy)) {
      rmSync(copy, { force: true });
      cpSync(join(ownModules, '.bin', launcher), copy, { verbatimSymlinks: true });
    }
  }
}

install();
const names = Object.keys(packages[''].devDependencies);
names.forEach(linkPackage);
copyLaunchers(names.flatMap(name => Object.keys(packages[`node_modules/${name}`].bin ?? {})));
