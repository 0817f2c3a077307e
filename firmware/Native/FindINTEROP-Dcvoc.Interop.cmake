# nanoFramework's build loads this module when NF_INTEROP_ASSEMBLIES names Dcvoc.Interop.
if(NOT CMAKE_BUILD_TYPE MATCHES "^(MinSizeRel|Release|RelWithDebInfo)$")
    message(FATAL_ERROR "dcvoc needs CMAKE_BUILD_TYPE MinSizeRel. An unoptimised scheduler holds the control interrupt off.")
endif()

set(DCVOC_PATH ${PROJECT_SOURCE_DIR}/InteropAssemblies/Dcvoc.Interop)

set(DCVOC_C_SOURCES
    ${DCVOC_PATH}/dcvoc_engine.c
    ${DCVOC_PATH}/dcvoc_interrupt.c
    ${DCVOC_PATH}/dcvoc_outputs.c
    ${DCVOC_PATH}/dcvoc_pins.c
    ${DCVOC_PATH}/dcvoc_tasks.c
    ${DCVOC_PATH}/Esp32/dcvoc_adc.c
    ${DCVOC_PATH}/Esp32/dcvoc_pwm.c
    ${DCVOC_PATH}/Esp32/dcvoc_system.c
    ${DCVOC_PATH}/Esp32/dcvoc_uart.c)

# Floats must round as in C#, no table that the interrupt reads may land in flash, and registers take only whole words.
set(DCVOC_C_OPTIONS
    -O2 -ffp-contract=off -fno-jump-tables -fno-tree-switch-conversion -fstrict-volatile-bitfields
    -include ${DCVOC_PATH}/Esp32/dcvoc_placement.h)

# ESP-IDF's register headers need one folder that the image does not include.
set_source_files_properties(${DCVOC_C_SOURCES} PROPERTIES
    COMPILE_OPTIONS "${DCVOC_C_OPTIONS}"
    INCLUDE_DIRECTORIES ${IDF_PATH_CMAKED}/components/hal/platform_port/include)

# The CLR's scheduler masks the interrupt in these two files on every turn, so they go into instruction RAM. Only .text moves,
# and a template that is not inlined has a section of its own, so they need -O2.
set_source_files_properties(
    ${PROJECT_SOURCE_DIR}/src/PAL/AsyncProcCall/AsyncContinuations.cpp
    ${PROJECT_SOURCE_DIR}/src/PAL/Events/nanoPAL_Events.cpp
    PROPERTIES COMPILE_OPTIONS
    "-O2;-fno-function-sections;-Wa,--rename-section,.text=.iram1.clr:.literal=.iram1.clr.literal")

set(Dcvoc.Interop_SOURCES ${DCVOC_PATH}/dcvoc_interop.cpp ${DCVOC_C_SOURCES})
set(Dcvoc.Interop_INCLUDE_DIRS
    ${DCVOC_PATH}
    ${PROJECT_SOURCE_DIR}/src/CLR/Core
    ${PROJECT_SOURCE_DIR}/src/CLR/Include
    ${PROJECT_SOURCE_DIR}/src/HAL/Include
    ${PROJECT_SOURCE_DIR}/src/PAL/Include)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(INTEROP-Dcvoc.Interop DEFAULT_MSG Dcvoc.Interop_INCLUDE_DIRS Dcvoc.Interop_SOURCES)
