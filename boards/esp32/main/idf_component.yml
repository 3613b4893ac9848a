dependencies:
  idf: ">=5.1,<6"
  espressif/wasm-micro-runtime: "2.4.0~1"
