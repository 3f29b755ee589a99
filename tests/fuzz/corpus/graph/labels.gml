graph [ directed 1 node [ id 0 label "a&#233;" graphics [ x 1 ] ] node [ id 1 name "b" ]
edge [ source 0 target 1 value 0.5 directed 0 ] ]
