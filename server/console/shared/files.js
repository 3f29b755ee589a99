/** @file Takes files from the user, dropped or chosen, and hands files back. */
import { make } from './dom.js';

/**
 * Takes the files that are dropped anywhere on the page.
 * @param {(files: File[]) => void} take
 */
export function onDrop(take) {
  const { classList } = document.body;
  window.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    classList.add('dragging');
  });
  window.addEventListener('dragleave', () => classList.remove('dragging'));
  window.addEventListener('drop', (event) => {
    classList.remove('dragging');
    const files = [...event.dataTransfer?.files ?? []];
    if (!files.length) return;
    event.preventDefault();
    take(files);
  });
}

/**
 * @param {HTMLInputElement} input
 * @param {(files: File[]) => void} take
 */
export function onChoose(input, take) {
  input.addEventListener('change', () => {
    const files = [...input.files ?? []];
    input.value = ''; // so that choosing the same file again is a change
    if (files.length) take(files);
  });
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
