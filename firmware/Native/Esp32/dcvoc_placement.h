/* Included before every C file. A flash write stops the caches, so what the interrupt uses must be in internal RAM. */
#define DCVOC_IRAM __attribute__((section(".iram1.dcvoc")))
#define DCVOC_DRAM __attribute__((section(".dram1.dcvoc")))
