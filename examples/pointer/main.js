import { From, merge, Ops } from 'pullrx';
import { panels, positions } from './streams.js';
import { trail } from './trail.js';

/** Shows the body of an arrow function, with the names from pullrx picked out. */
function showCode(element, fn) {
  const lines = String(fn)
    .split('\n')
    .slice(1)
    .filter(line => line.trim() !== '}');
  const indent = lines[0].search(/\S/);
  const parts = lines
    .map(line => line.slice(indent))
    .join('\n')
    .split(/((?:Ops|From)\.\w+|combineLatestToObject|scale)/);
  element.append(
    ...parts.map((part, index) =>
      index % 2 ? Object.assign(document.createElement('b'), { textContent: part }) : part,
    ),
  );
}

/** What each panel's slider is set to, by the panel's title. */
const settings = From.object(Object.fromEntries(panels.map(({ title, slider }) => [title, slider?.value])));

/** Sets a slider up, and gives its setting now and after each change. */
function slide(control, title, { name, unit, ...range }) {
  const [label, input, output] = control.children;
  label.textContent = name;
  Object.assign(input, range);
  From.event(input, 'input').onValue(() => settings.updateField(title, input.valueAsNumber));
  return merge([[settings.last()], settings]).pipe(
    Ops.field(title),
    Ops.distinctUntilChanged(),
    Ops.tap(value => (output.value = value + unit)),
  );
}

const pointer = positions();
showCode(document.querySelector('#source-code'), positions);
From.eventField('#pad', 'pointerenter', 'pointerType', '').onValue(
  type => (document.querySelector('#device').value = type),
);

for (const { title, colours, slider, note, make } of panels) {
  const panel = document.querySelector('#panel').content.firstElementChild.cloneNode(true);
  const [heading, canvas, control, code] = panel.children;
  panel.id = title.toLowerCase();
  panel.style.setProperty('--accent', colours[1]);
  heading.firstElementChild.textContent = title;
  if (note) control.textContent = note;
  showCode(code, make);
  document.querySelector('main').append(panel);

  const values = slider
    ? slide(control, title, slider).pipe(Ops.switchMap(value => make(pointer, value)))
    : make(pointer);
  values.pipe(Ops.tap(trail(canvas, colours)), Ops.tally({ countArrayItems: false })).onValue(count => {
    heading.lastElementChild.value = `${count} ${count === 1 ? 'value' : 'values'}`;
  });
}
