_target_: stored_method.design
