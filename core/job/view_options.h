#pragma once

#include "core/scene/scene.h"
#include "google/protobuf/struct.pb.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// The view's camera, for a picture of the options' size.
Camera CameraOf(const View& view, const v1::OutputOptions& options);

// Changes the scene's default view to the one that the options state, or to one that frames their
// window. With `screen_error`, the scene's mesh then follows that camera.
void ApplyViewOptions(const v1::OutputOptions& options, Scene& scene, const Context& context);

// The view in the terms of those options.
google::protobuf::Struct DescribeView(const View& view, const Origin& origin);

}  // namespace lithogen
