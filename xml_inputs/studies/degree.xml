<!-- The paper's table over the degree. Give the YETI footprint as the geometry; without it the flower stands in. -->
<ParameterList name="Study">
  <Parameter name="Title" type="string" value="Dependence on the degree"/>
  <ParameterList name="Base">
    <ParameterList name="Geometry">
      <Parameter name="Generator" type="string" value="Flower"/>
    </ParameterList>
    <ParameterList name="Discretization">
      <Parameter name="Subdivisions" type="int" value="2"/>
      <Parameter name="Refinement Order" type="string" value="Subdivide First"/>
    </ParameterList>
    <ParameterList name="Problem">
      <Parameter name="Diffusion" type="string" value="1"/>
      <Parameter name="Source" type="string" value="1 + x"/>
      <ParameterList name="Boundary Conditions">
        <ParameterList name="heel">
          <Parameter name="Type" type="string" value="Dirichlet"/>
          <Parameter name="Sides" type="string" value="15:4"/>
          <Parameter name="Value" type="string" value="0"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Solver">
      <Parameter name="Method" type="string" value="IETI-DP"/>
      <Parameter name="Stopping" type="string" value="Residual"/>
      <Parameter name="Primal Space" type="string" value="C"/>
      <ParameterList name="Local Solver">
        <Parameter name="Type" type="string" value="Cholesky"/>
      </ParameterList>
      <ParameterList name="Belos">
        <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Rows">
    <Parameter name="Discretization/Degree" type="Array(int)" value="{2, 3, 4, 5, 6, 7, 8, 9, 10}"/>
  </ParameterList>
  <ParameterList name="Columns">
    <ParameterList name="unpreconditioned">
      <Parameter name="Solver/Preconditioner" type="string" value="None"/>
    </ParameterList>
    <ParameterList name="coefficient">
      <Parameter name="Solver/Scaling" type="string" value="Coefficient"/>
    </ParameterList>
    <ParameterList name="stiffness">
      <Parameter name="Solver/Scaling" type="string" value="Stiffness"/>
    </ParameterList>
    <ParameterList name="modified stiffness">
      <Parameter name="Solver/Scaling" type="string" value="Modified Stiffness"/>
    </ParameterList>
    <ParameterList name="deluxe">
      <Parameter name="Solver/Scaling" type="string" value="Deluxe"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
