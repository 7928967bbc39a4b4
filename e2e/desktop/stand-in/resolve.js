export function resolve(name, context, next) {
  return next(name === 'electron' ? new URL('./electron.js', import.meta.url).href : name, context);
}
