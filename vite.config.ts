import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  root: `${import.meta.dirname}/renderer`,
  base: './',
  plugins: [react()],
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    // The first versions with light-dark(), which every colour token uses.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // Assets stay files, so the content security policy need not allow data: addresses.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // Monaco is one chunk of about 3 MB, read from this computer when an editor first opens.
    chunkSizeWarningLimit: 3600,
    rolldownOptions: {
      onLog(level, log, report) {
        // A dependency of React Flow carries a note for the React compiler, which this build does not run.
        if (log.code !== 'MODULE_LEVEL_DIRECTIVE' || !log.message.includes('"use no memo"'))
          report(level, log);
      },
      output: {
        codeSplitting: {
          groups: [
            // What the first screen needs comes in a few requests, and not in one for each shared icon.
            { name: 'shell', tags: ['$initial'] },
            { name: 'd3', test: /node_modules[\\/]d3-/ },
            {
              name: 'shared',
              test: /lucide-react|renderer[\\/](components[\\/](controls|display|feedback|layout|overlays)|hooks|format)[\\/]/,
              minShareCount: 2,
            },
          ],
        },
      },
    },
  },
});
