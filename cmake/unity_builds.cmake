# Sources that use Protobuf, gRPC or JSON spend most of their compile time on the same templates, so
# a few of one folder are compiled as one unit. Their file-local names must therefore differ.
# Usage: lithogen_unity(TARGET [FOLDER]...)   Without folders, it takes all of the target's sources.
function(lithogen_unity target)
  set(batch_size 8)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} DIRECTORY)
    get_filename_component(folder "${path}" NAME)
    if(NOT EXISTS ${source} OR (ARGN AND NOT folder IN_LIST ARGN))
      continue()
    endif()
    # Highway includes such a file again, for each instruction set.
    file(STRINGS ${source} includes_itself REGEX "foreach_target")
    if(NOT includes_itself)
      math(EXPR group "0${count_${folder}} / ${batch_size}")
      math(EXPR count_${folder} "0${count_${folder}} + 1")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}_${group})
    endif()
  endforeach()
endfunction()
