/** @file Takes files from the user, dropped or chosen, and hands files back. */
import { make } from './dom.js';

/**
 * Takes a file that is dropped anywhere on the page.
 * @param {(file: File) => void} take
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
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    take(file);
  });
}

/**
 * @param {HTMLInputElement} input
 * @param {(file: File) => void} take
 */
export function onChoose(input, take) {
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    input.value = ''; // so that choosing the same file again is a change
    if (file) take(file);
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
