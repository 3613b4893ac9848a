export default {
  entries: ["test/assembly/**/*.spec.ts"],
  include: [],
  disclude: [/node_modules/],
  async instantiate(memory, createImports, instantiate, binary) {
    // In place of a board's flash, a spec lays an image out in its own memory.
    let imageAt = 0;
    const board = {
      readImage: (offset, address, bytes) =>
        new Uint8Array(module.exports.memory.buffer).copyWithin(address, imageAt + offset, imageAt + offset + bytes),
    };
    const flash = { mountImage: (address) => (imageAt = address) };
    const module = await instantiate(binary, createImports({ env: { memory }, board, flash }));
    return module;
  },
};
